"""`style`: runs each section, and joins their findings into one result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from corpuslab.hookspecs import (
    Distance,
    Finding,
    Keyness,
    NotApplicableError,
    Section,
    Smoother,
    Study,
)
from corpuslab.hookspecs.registry import plugin_errors
from corpuslab.runtime import memory, progress
from corpuslab.runtime.errors import UsageError
from corpuslab.runtime.options import as_keywords, parse_names
from corpuslab.runtime.version import __version__
from corpuslab.sdk import (
    READING,
    Parameter,
    Result,
    Session,
    TextName,
    command,
)
from corpuslab.sdk.options import (
    DEFAULT_MODEL,
    Seed,
    order_parameter,
)
from corpuslab.sdk.results import (
    EXAMPLE_COLUMNS,
    PASSAGES,
    Chapter,
    Layout,
    Table,
    example_cells,
    join_with_and,
)
from corpuslab_plugins.stylometry.distances import (
    DEFAULT_DISTANCE,
    DEFAULT_FEATURES,
    WORDS_IF_SPACED,
    Works,
)

_LISTED_ORDERS = {"word": (1, 3), "char": (2, 4)}
_HEADINGS = {
    "mattr": "MATTR",
    "mtld": "MTLD",
    "yule_k": "Yule's K",
    "ngram": "n-gram",
    "order": "n",
    "cross_entropy": "bits",
    "per_1000_against": "elsewhere",
}
_LONGEST_ON_SCREEN = 12  # rows


@command(READING, WORDS_IF_SPACED)
def style(
    session: Session,
    texts: Works,
    *,
    against: Annotated[TextName | None, "A reference, against which each text is set."] = None,
    sections: Annotated[
        Sequence[str],
        Parameter("Only these sections of the report.", metavar="NAME[,NAME]", plugin="section"),
    ] = (),
    order: Annotated[
        int | None, order_parameter("The length of the n-grams that are listed.")
    ] = None,
    seed: Seed = 0,
) -> Result:
    """Describe the style of texts; with -o report.html, as a full report.

    Example:
        >>> result = corpuslab.style("harbour", against="essay", sections="size,richness")
        >>> list(result.tables)
        ['size', 'richness']
    """
    from corpuslab.sdk.texts import FileReport, describe_inputs
    from corpuslab_plugins.comparison.measure import Measure
    from corpuslab_plugins.reports.study import StyleStudy, edition_warnings
    from corpuslab_plugins.reports.symbols import Modelling, StudyText
    from corpuslab_plugins.stylometry.distance_matrix import DistanceSettings
    from corpuslab_plugins.stylometry.works import describe_work, distinct_names, is_unspaced

    loader, registry, recipe = session.texts, session.plugins.registry, session.texts.recipe
    chosen = [registry.get(Section, name) for name in parse_names(sections)] or registry.all(
        Section
    )
    values = {section.name: session.plugins.options_of(section) for section in chosen}
    if not texts:
        raise UsageError("style needs a text, or a folder of them.")
    reference = [] if against is None else [against]
    sources = list(map(loader.find, [*texts, *reference]))
    size = sum(file.size for each in sources for file in each.found.files)
    memory.require(48 * size, "This report", "Give fewer texts, or take part of them with --where.")
    reports: list[list[FileReport]] = [[] for _ in sources]
    read = [list(loader.works(*each)) for each in zip(sources, reports, strict=True)]
    # Each work is a text of the study, but all the works of the reference are one.
    groups = [(sources[n], [work]) for n in range(len(texts)) for work in read[n]]
    members = [describe_work(works[0]) for _, works in groups]
    if reference:
        groups.append((sources[-1], read[-1]))
        members.append(replace(describe_work(read[-1][0]), name=sources[-1].name))
    modelling = Modelling(registry.get(Smoother, DEFAULT_MODEL), seed)
    subjects = [
        StudyText(name, works, recipe, source.reading.split, modelling)
        for name, (source, works) in zip(distinct_names(members), groups, strict=True)
    ]
    session.warn(*edition_warnings(subjects, recipe))
    unspaced = recipe.no_spaces or any(is_unspaced(works[0]) for _, works in groups)
    unit = loader.options.get("unit") or ("char" if unspaced else "word")
    settings = {
        "sections": [each.name for each in chosen],
        "order": order,
        "seed": seed,
        "unit": unit,
    }

    def provenance() -> dict[str, Any]:
        pairs = zip(sources, reports, strict=True)
        tokenizer = next((r.tokenizer for own in reports for r in own if r.tokenizer), {})
        return {
            "version": __version__,
            "settings": recipe.settings() | tokenizer | settings,
            "inputs": [
                each for source, own in pairs for each in describe_inputs(source.found, own)
            ],
            "command": session.command_line(
                sections=",".join(parse_names(sections)), output="report.html"
            ),
        }

    study = StyleStudy(
        subjects,
        bool(reference),
        unit,
        _LISTED_ORDERS[unit] if order is None else (order,),
        Measure(registry.get(Keyness, "log-likelihood"), {}),
        DistanceSettings(registry.get(Distance, DEFAULT_DISTANCE), {}, DEFAULT_FEATURES),
        seed,
        provenance,
    )
    findings = {
        each.name: _finding(each, study, values[each.name])
        for each in progress.track(chosen, "Writing the report")
    }
    for source, own_reports in zip(sources, reports, strict=True):
        loader.record(source, own_reports)
    loader.configure({"unit": unit})
    tables = {
        each.name: _table(each.title, findings[each.name], len(subjects) > 1) for each in chosen
    }
    headline = {key: value for each in findings.values() for key, value in each.headline.items()}
    summary = {
        "texts": len(subjects) - bool(reference),
        **{key: value for key, value in headline.items() if key != "texts"},
        "findings": {name: each.sentence for name, each in findings.items()},
    }
    if not any(each.rows for each in findings.values()):  # A bare table would not say why.
        session.warn(*(f"{each.title}: {findings[each.name].sentence}" for each in chosen))
    own = [subject.name for subject in subjects[: len(subjects) - bool(reference)]]
    subject = join_with_and(own) if len(own) < 4 else f"{len(own):,} texts"
    subject += f", against {subjects[-1].name}" * bool(reference)
    return session.result(
        f"The style of {subject}.",
        settings=settings,
        summary=summary,
        tables=tables,
        layout=Layout(
            in_sentence=tuple(summary),
            off_screen=tuple(
                name
                for name, each in findings.items()
                if each.passages or len(each.rows) > _LONGEST_ON_SCREEN or not each.on_screen
            ),
            chapters=tuple(
                Chapter(
                    each.name,
                    each.title,
                    (found := findings[each.name]).sentence,
                    found.remarks,
                    found.figures,
                )
                for each in chosen
            ),
        ),
    )


def _finding(section: Section, study: Study, options: Mapping[str, Any]) -> Finding:
    with plugin_errors(section):
        try:
            finding = section.examine(study, **as_keywords(options))
        except NotApplicableError as reason:
            said = str(reason).rstrip(".")
            return Finding(f"This does not apply{'.' if said[:1].isupper() else ':'} {said}.")
        if not isinstance(finding, Finding) or len(finding.passages) not in (0, len(finding.rows)):
            raise TypeError("it must return a Finding, with passages for every row or for none")
    return finding


def _table(title: str, finding: Finding, several: bool) -> Table:
    keys = dict.fromkeys(key for row in finding.rows for key in row)
    table = Table.of(title, {key: [row.get(key) for row in finding.rows] for key in keys})
    columns = tuple(
        replace(
            column,
            kind="characters"
            if column.name in finding.characters
            else "share"
            if column.name.endswith("share") and column.kind == "number"
            else column.kind,
            heading=_HEADINGS.get(column.name)
            or column.name.removesuffix("_share").replace("_", " "),
            on_screen=several or column.name != "text",
        )
        for column in table.columns
    )
    if not finding.passages:
        return replace(table, columns=columns)
    examples = example_cells([each[0] for each in finding.passages])
    cells = table.cells() | examples | {PASSAGES: list(finding.passages)}
    return Table.of_cells(title, columns + EXAMPLE_COLUMNS, cells)
