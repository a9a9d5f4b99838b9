"""`style`: runs each section, and binds what they find into one result."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from corpuslab import budget, progress
from corpuslab.analysis import flags
from corpuslab.analysis.command_lines import command_line
from corpuslab.analysis.comparison import editions
from corpuslab.analysis.comparison.measuring import Measure
from corpuslab.analysis.phrasing import join_with_and
from corpuslab.analysis.request import Request, TextName, TextOptions, Texts, names_of
from corpuslab.analysis.style.study import StyleStudy
from corpuslab.analysis.style.symbols import Modelling, StudyText
from corpuslab.analysis.stylometry import gathering
from corpuslab.analysis.stylometry.measuring import DistanceSettings
from corpuslab.arrays import tally
from corpuslab.errors import InputError, UsageError
from corpuslab.hookspecs import Distance, Finding, Keyness, NotApplicableError, Section, Smoother
from corpuslab.host import plugin_errors
from corpuslab.library.provenance import describe_inputs
from corpuslab.library.reading import FileReport
from corpuslab.library.works import works_of
from corpuslab.options import as_keywords, parse_names
from corpuslab.output.result import Result
from corpuslab.output.table import EXAMPLE_COLUMNS, PASSAGES, Table, example_cells
from corpuslab.output.view import Chapter, Layout
from corpuslab.version import __version__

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


def style(
    texts: Texts,
    *,
    against: TextName | None = None,
    sections: str | Sequence[str] | None = None,
    order: int | None = None,
    seed: int = 0,
    **options: Unpack[TextOptions],
) -> Result:
    """Describe the style of one or more texts. `save("report.html")` writes the whole report."""
    request, seed = Request("style", options), flags.SEED.parse(seed)
    host, order = request.host, None if order is None else flags.ORDER.parse(order, "-n")
    chosen = [host.get(Section, name) for name in parse_names(sections)] or [
        each for each, _ in host.contributions(Section)
    ]
    values = {section.name: request.options_of(section) for section in chosen}
    names, reference = names_of(texts, against)
    if not names:
        raise UsageError("style needs a text, or a folder of them.")
    sources = list(map(request.find, names + reference))
    size = sum(file.size for each in sources for file in each.found.files)
    budget.require(48 * size, "This report", "Give fewer texts, or take part of them with --where.")
    reports: list[list[FileReport]] = [[] for _ in sources]
    read = [
        list(works_of(each.found, each.reading, noted))
        for each, noted in zip(sources, reports, strict=True)
    ]
    groups = [
        (source, [work])
        for source, works in zip(sources, read[: len(names)], strict=False)
        for work in works
    ]
    members = [gathering.describe_work(works[0]) for _, works in groups]
    if reference:
        groups.append((sources[-1], read[-1]))
        members.append(replace(gathering.describe_work(read[-1][0]), name=sources[-1].name))
    modelling = Modelling(host.get(Smoother, flags.DEFAULT_MODEL), seed)
    subjects = [
        StudyText(name, works, request.recipe, source.reading.split, modelling)
        for name, (source, works) in zip(gathering.distinct_names(members), groups, strict=True)
    ]
    request.warnings += _edition_warnings(subjects, request)
    unspaced = request.recipe.no_spaces or any(
        gathering.is_unspaced(works[0]) for _, works in groups
    )
    unit = options.get("unit") or ("char" if unspaced else "word")
    settings = {
        "sections": [each.name for each in chosen],
        "order": order,
        "seed": seed,
        "unit": unit,
    }
    typed = {
        "against": against,
        "sections": ",".join(parse_names(sections)),
        "order": order,
        "seed": seed,
        **options,
    }

    def provenance() -> dict[str, Any]:
        inputs = [
            each
            for source, noted in zip(sources, reports, strict=True)
            for each in describe_inputs(source.found, noted)
        ]
        tokenizer = next(
            (each.tokenizer for noted in reports for each in noted if each.tokenizer), {}
        )
        made = request.recipe.settings() | {"dictionary": None} | tokenizer | settings
        return {
            "version": __version__,
            "settings": made,
            "inputs": inputs,
            "command": command_line(
                "style", [os.fspath(name) for name in names], typed | {"output": "report.html"}
            ),
        }

    study = StyleStudy(
        subjects,
        bool(reference),
        unit,
        _LISTED_ORDERS[unit] if order is None else (order,),
        Measure(host.get(Keyness, "log-likelihood"), {}),
        DistanceSettings(
            host.get(Distance, flags.DEFAULT_DISTANCE),
            {},
            flags.FEATURES.parse(flags.FEATURES.default),
        ),
        seed,
        provenance,
    )
    findings = {
        each.name: _finding(each, study, values[each.name])
        for each in progress.track(chosen, "Writing the report")
    }
    for source, noted in zip(sources, reports, strict=True):
        request.record(source, noted)
    request.recipe = replace(request.recipe, unit=unit)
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
        request.warnings += [f"{each.title}: {findings[each.name].sentence}" for each in chosen]
    own = [subject.name for subject in subjects[: len(subjects) - bool(reference)]]
    subject = join_with_and(own) if len(own) < 4 else f"{len(own):,} texts"
    subject += f", against {subjects[-1].name}" * bool(reference)
    return request.result(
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


def _finding(section: Section, study: StyleStudy, options: Mapping[str, Any]) -> Finding:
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


def _edition_warnings(subjects: Sequence[StudyText], request: Request) -> list[str]:
    """Of the first text against the last. Raises an error if no text has anything left."""
    profiles = []
    for subject in subjects:
        try:
            symbols = subject.symbols("char")
        except NotApplicableError:
            continue
        counts = tally(symbols.ids, len(symbols.spellings)).tolist()
        profiles.append(editions.Profile(subject.name, symbols.spellings, counts))
    if not profiles:
        removals = " ".join(request.recipe.removals())
        raise InputError(
            f"Nothing is left of {subjects[0].name}. "
            + (f"Drop {removals}." if removals else "Give another file.")
        )
    recipe = replace(request.recipe, unit="char")
    return (
        editions.edition_warnings(profiles[0], profiles[-1], [[], []], recipe)
        if profiles[1:]
        else []
    )
