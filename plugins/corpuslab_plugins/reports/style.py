"""`style`: runs each section, and joins their findings into one result."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from corpuslab.hookspecs import Finding, NotApplicableError, Passage, Section, Study
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.runtime import progress
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.options import as_keywords, parse_names
from corpuslab.sdk import HIDING, READING, Parameter, Result, Session, TextName, command, results
from corpuslab.sdk.options import Seed, order_parameter
from corpuslab.sdk.results import Chapter, Column, Layout, Table, join_with_and, quantity
from corpuslab_plugins.stylometry.distances import WORDS_IF_SPACED, Works

_HEADINGS = {
    "label": "text",
    "mattr": "MATTR",
    "mtld": "MTLD",
    "yule_k": "Yule's K",
    "ngram": "n-gram",
    "order": "n",
    "cross_entropy": "bits",
    "per_1000_against": "elsewhere",
}
_MAX_ROWS_ON_SCREEN, _MAX_GROUPS_ON_SCREEN = 12, 30
Rows = Sequence[Mapping[str, Any]]


@command(READING, WORDS_IF_SPACED, HIDING)
def style(
    session: Session,
    texts: Works,
    *,
    against: Annotated[TextName | None, "A reference text to compare each text with."] = None,
    by: Annotated[
        str | None, Parameter("Group the texts by this metadata, such as author.", metavar="KEY")
    ] = None,
    sections: Annotated[
        Sequence[str],
        Parameter("Only these sections of the report.", metavar="NAME[,NAME]", plugin="section"),
    ] = (),
    order: Annotated[int | None, order_parameter("The length of the listed n-grams.")] = None,
    seed: Seed = 0,
) -> Result:
    """Describe the style of texts; with -o report.html, as a full report.

    With --by, or with several folders, the report goes by group.

    Example:
        >>> result = corpuslab.style("harbour", against="essay", sections="size,richness")
        >>> list(result.tables)
        ['size', 'richness']
    """
    from corpuslab_plugins.reports.study import StyleStudy

    registry = session.plugins.registry
    named_sections = [registry.get(Section, name) for name in parse_names(sections)]
    to_run = named_sections or registry.all(Section)
    options = {section.name: session.plugins.options_of(section) for section in to_run}
    if not texts:
        raise UsageError("style needs a text, or a folder of them.")
    section_names = [section.name for section in to_run]
    study = StyleStudy(session, texts, against, by, section_names, order, seed)
    findings = {
        section.name: _run_section(section, study, options[section.name])
        for section in progress.track(to_run, "Writing the report")
    }
    study.record_inputs()

    tables: dict[str, Table] = {}
    chapters, off_screen, headline = [], [], dict[str, float]()
    for section in to_run:
        name, title, finding = section.name, section.title, findings[section.name]
        own = {
            name: _table(title, _labelled(finding.rows, study), finding.passages, finding, study)
        }
        is_long = len(finding.rows) > _MAX_ROWS_ON_SCREEN
        if finding.passages or is_long or finding.group_rows or not finding.on_screen:
            off_screen.append(name)
        if finding.group_rows:
            rows, passages = finding.group_rows, finding.group_passages
            own[f"{name}_groups"] = _table(f"{title}, by group", rows, passages, finding, study)
            if passages or len(rows) > _MAX_GROUPS_ON_SCREEN or not finding.on_screen:
                off_screen.append(f"{name}_groups")
        tables |= own
        shown = tuple(reversed(own))  # The groups come first.
        chapters.append(Chapter(shown, title, finding.sentence, finding.remarks, finding.figures))
        headline |= {key: value for key, value in finding.headline.items() if key != "texts"}
    if not any(table.length for table in tables.values()):  # An empty table would not say why.
        session.warn(*(f"{chapter.title}: {chapter.sentence}" for chapter in chapters))

    counts = {"texts": len(study.texts) - study.has_reference}
    if study.groups:
        counts["groups"] = len(study.groups) - study.has_reference
    statements = {name: finding.sentence for name, finding in findings.items()}
    summary = {**counts, **headline, "findings": statements}
    authors = Counter(text.author for text in study.texts if text.author)
    notes = []
    if study.groups:
        notes.append(
            "A group's value is the mean of its texts' values, so that a long text counts no more "
            "than a short one. Counts of n-grams and marks are those of the whole group."
        )
    elif len(authors) > 1 and max(authors.values()) > 1:
        notes.append("--by author reports on each author's texts as a group.")
    return session.result(
        _opening_sentence(study, by),
        settings=study.settings,
        summary=summary,
        tables=tables,
        _layout=Layout(
            tuple(notes),
            in_sentence=tuple(summary),
            off_screen=tuple(off_screen),
            chapters=tuple(chapters),
        ),
    )


def _opening_sentence(study: Study, by: str | None) -> str:
    names, groups = [text.label for text in study.texts], list(study.groups)
    reference = f", against {names.pop()}" if study.has_reference else ""
    subject = (
        join_with_and(names) if len(names) < 4 and not groups else quantity(len(names), "text")
    )
    if groups := groups[: len(groups) - study.has_reference]:
        listed = f": {join_with_and(groups)}" if len(groups) < 4 else ""
        subject += f" in {quantity(len(groups), 'group')}{f' by {by}' if by else ''}{listed}"
    return f"The style of {subject}{reference}."


def _run_section(section: Section, study: Study, options: Mapping[str, Any]) -> Finding:
    from corpuslab_plugins.reports.sections.per_text import AllSkippedError

    with plugin_errors(section):
        try:
            finding = section.examine(study, **as_keywords(options))
        except AllSkippedError as error:
            return Finding(f"This does not apply. {error}")
        except NotApplicableError as error:
            reason = str(error).rstrip(".")  # A plugin's reason may have its own full stop.
            return Finding(f"This does not apply: {reason}." if reason else "This does not apply.")
        if not isinstance(finding, Finding) or any(
            len(passages) not in (0, len(rows))
            for rows, passages in [
                (finding.rows, finding.passages),
                (finding.group_rows, finding.group_passages),
            ]
        ):
            raise TypeError("it must return a Finding, with passages for every row or for none")
    return finding


def _labelled(rows: Rows, study: Study) -> Rows:
    """Add `label` and `group` to rows that name a text, if the texts have labels or groups."""
    added: dict[str, dict[str, str]] = {text.name: {} for text in study.texts}
    if any(text.label != text.name for text in study.texts):
        added = {text.name: {"label": text.label} for text in study.texts}
    for group, texts in study.groups.items():
        for text in texts:
            added[text.name]["group"] = group
    if not all(isinstance(row.get("text"), str) and row["text"] in added for row in rows):
        return rows
    return [{"text": row["text"], **added[row["text"]], **row} for row in rows]


def _table(
    title: str, rows: Rows, passages: Sequence[Sequence[Passage]], finding: Finding, study: Study
) -> Table:
    keys = dict.fromkeys(key for row in rows for key in row)
    hidden = {"text", "label"} if len(study.texts) == 1 else set()
    if "label" in keys and "text" in keys:
        hidden.add("text")
    if passages and "group" in keys and "text" in keys:  # Each text then has a table of its own.
        hidden.add("group")

    def formatted(column: Column) -> Column:
        name, kind = column.name, column.kind
        if name in finding.characters:
            kind = "characters"
        elif name.endswith("share") and kind == "number":
            kind = "share"
        heading = _HEADINGS.get(name) or name.removesuffix("_share").replace("_", " ")
        return replace(column, kind=kind, heading=heading, on_screen=name not in hidden)

    table = Table.from_columns(title, {key: [row.get(key) for row in rows] for key in keys})
    columns = tuple(map(formatted, table.columns))
    if not passages:
        return replace(table, columns=columns)
    examples = results.example_cells([quoted[0] for quoted in passages])
    cells = table.cells() | examples | {results.PASSAGES: list(passages)}
    return Table.from_cells(title, columns + results.EXAMPLE_COLUMNS, cells)
