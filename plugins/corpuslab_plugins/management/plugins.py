"""`plugins`: list the plugins' contributions (readers, smoothers...), and any failures to load."""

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
    registry = session.plugins.registry
    listed = [(kind_name(kind), *pair) for kind in HOOKS for pair in registry.contributions(kind)]
    contributions = [
        (kind, contribution.name, plugin.package, contribution.summary)
        for kind, contribution, plugin in listed
    ]
    options = [
        (kind, contribution.name, option.name, option.typed_default, option.summary)
        for kind, contribution, _ in listed
        for option in contribution.options
    ]
    failures = [(f.plugin.name, f.plugin.package, f.error) for f in registry.failures]
    failed = len({failure.plugin for failure in registry.failures})
    plugin_count = len({plugin for _, _, plugin in listed})
    options_title = "Their options (--set KEY=VALUE)"
    return Result(
        "plugins",
        f"There are {quantity(len(listed), 'contribution')} from "
        f"{quantity(plugin_count, 'plugin')}; {failed or 'none'} failed.",
        summary={"contributions": len(listed), "failed": failed},
        tables={
            "contributions": _table("Contributions", "kind name package summary", contributions),
            "options": _table(options_title, "kind name key default summary", options),
            "failures": _table("Failures", "plugin package error", failures),
        },
    )


def _table(title: str, headings: str, rows: Sequence[tuple[str, ...]]) -> Table:
    columns = {name: [row[i] for row in rows] for i, name in enumerate(headings.split())}
    return Table.from_columns(title, columns)
