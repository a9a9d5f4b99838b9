"""`style`: runs each section, and joins their findings into one result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from corpuslab.hookspecs import Finding, NotApplicableError, Section, Study
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.runtime import progress
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.options import as_keywords, parse_names
from corpuslab.sdk import READING, Parameter, Result, Session, TextName, command, results
from corpuslab.sdk.options import Seed, order_parameter
from corpuslab.sdk.results import Chapter, Column, Layout, Table, join_with_and
from corpuslab_plugins.stylometry.distances import WORDS_IF_SPACED, Works

_HEADINGS = {
    "mattr": "MATTR",
    "mtld": "MTLD",
    "yule_k": "Yule's K",
    "ngram": "n-gram",
    "order": "n",
    "cross_entropy": "bits",
    "per_1000_against": "elsewhere",
}
_MAX_ROWS_ON_SCREEN = 12


@command(READING, WORDS_IF_SPACED)
def style(
    session: Session,
    texts: Works,
    *,
    against: Annotated[TextName | None, "A reference text to compare each text with."] = None,
    sections: Annotated[
        Sequence[str],
        Parameter("Only these sections of the report.", metavar="NAME[,NAME]", plugin="section"),
    ] = (),
    order: Annotated[int | None, order_parameter("The length of the listed n-grams.")] = None,
    seed: Seed = 0,
) -> Result:
    """Describe the style of texts; with -o report.html, as a full report.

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
    study = StyleStudy(session, texts, against, [section.name for section in to_run], order, seed)
    findings = {
        section.name: _run_section(section, study, options[section.name])
        for section in progress.track(to_run, "Writing the report")
    }
    study.record_inputs()

    tables, chapters, off_screen, headline = {}, [], [], dict[str, float]()
    for section in to_run:
        name, title, finding = section.name, section.title, findings[section.name]
        tables[name] = _table(title, finding, several_texts=len(study.texts) > 1)
        chapters.append(Chapter(name, title, finding.sentence, finding.remarks, finding.figures))
        if finding.passages or len(finding.rows) > _MAX_ROWS_ON_SCREEN or not finding.on_screen:
            off_screen.append(name)
        headline |= {key: value for key, value in finding.headline.items() if key != "texts"}
    if not any(finding.rows for finding in findings.values()):  # An empty table would not say why.
        session.warn(*(f"{chapter.title}: {chapter.sentence}" for chapter in chapters))

    names = [text.name for text in study.texts]
    reference = f", against {names.pop()}" if study.has_reference else ""
    subject = join_with_and(names) if len(names) < 4 else f"{len(names):,} texts"
    statements = {name: finding.sentence for name, finding in findings.items()}
    summary = {"texts": len(names), **headline, "findings": statements}
    return session.result(
        f"The style of {subject}{reference}.",
        settings=study.settings,
        summary=summary,
        tables=tables,
        _layout=Layout(
            in_sentence=tuple(summary), off_screen=tuple(off_screen), chapters=tuple(chapters)
        ),
    )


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
        if not isinstance(finding, Finding) or len(finding.passages) not in (0, len(finding.rows)):
            raise TypeError("it must return a Finding, with passages for every row or for none")
    return finding


def _table(title: str, finding: Finding, several_texts: bool) -> Table:
    def formatted(column: Column) -> Column:
        name, kind = column.name, column.kind
        if name in finding.characters:
            kind = "characters"
        elif name.endswith("share") and kind == "number":
            kind = "share"
        heading = _HEADINGS.get(name) or name.removesuffix("_share").replace("_", " ")
        on_screen = several_texts or name != "text"
        return replace(column, kind=kind, heading=heading, on_screen=on_screen)

    keys = dict.fromkeys(key for row in finding.rows for key in row)
    table = Table.from_columns(title, {key: [row.get(key) for row in finding.rows] for key in keys})
    columns = tuple(map(formatted, table.columns))
    if not finding.passages:
        return replace(table, columns=columns)
    examples = results.example_cells([passages[0] for passages in finding.passages])
    cells = table.cells() | examples | {results.PASSAGES: list(finding.passages)}
    return Table.from_cells(title, columns + results.EXAMPLE_COLUMNS, cells)
