"""`plugins`: what is installed, and what failed."""

from collections.abc import Sequence

from corpuslab.hookspecs.hooks import HOOKS
from corpuslab.hookspecs.registry import kind_name
from corpuslab.sdk import Result, Session, command
from corpuslab.sdk.results import Table, quantity


@command()
def plugins(session: Session) -> Result:
    """List the installed plugins, and any that failed.

    Example:
        >>> "kneser-ney" in set(corpuslab.plugins().tables["contributions"]["name"])
        True
    """
    host = session.plugins.registry
    found = [(kind_name(kind), *pair) for kind in HOOKS for pair in host.contributions(kind)]
    contributions = [
        (kind, contribution.name, plugin.package, contribution.summary)
        for kind, contribution, plugin in found
    ]
    options = [
        (kind, contribution.name, option.name, option.typed_default, option.summary)
        for kind, contribution, _ in found
        for option in contribution.options
    ]
    failures = [(each.plugin.name, each.plugin.package, each.error) for each in host.failures]
    failed = len({failure.plugin for failure in host.failures})
    loaded = len({plugin for _, _, plugin in found})
    return Result(
        "plugins",
        f"There are {quantity(len(found), 'contribution')} from {quantity(loaded, 'plugin')}; "
        f"{failed or 'none'} failed.",
        summary={"contributions": len(found), "failed": failed},
        tables={
            "contributions": _table("Contributions", "kind name package summary", contributions),
            "options": _table(
                "Their options (--set KEY=VALUE)", "kind name key default summary", options
            ),
            "failures": _table("Failures", "plugin package error", failures),
        },
    )


def _table(title: str, names: str, rows: Sequence[tuple[str, ...]]) -> Table:
    return Table.of(title, {name: [row[i] for row in rows] for i, name in enumerate(names.split())})
