"""The tables, statistics and messages of `pseudowords`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from corpuslab.sdk import Result
from corpuslab.sdk.results import (
    Cells,
    Column,
    Layout,
    Table,
    join_with_and,
    method_phrase,
    quantity,
)
from corpuslab_plugins.generators.lexicon import RealWords, Row
from corpuslab_plugins.generators.real_words import NEAREST
from corpuslab_plugins.generators.stimuli import DEFAULT_OVERLAP, Made, Request
from corpuslab_plugins.generators.word_lists import REPEATED
from corpuslab_plugins.modelling.messages import query_warnings

_LARGE_LEXICON = 20_000  # With fewer known words, a "pseudo-word" may well be a real word.
_MUCH_LEFT_OUT = 0.2
_COLUMNS = (
    Column("word", "text"),
    Column("log_probability", "number", "log p", decimals=2),
    Column("old20", "number", "OLD20", decimals=2),
    Column("neighbours", "integer"),
    Column("nearest", "text"),
)
_MORE_COLUMNS = (
    Column("syllables", "integer"),
    Column("bigram_frequency", "number", "bigrams", decimals=1),
    Column("distance", "integer", on_screen=False),
)
_MATCHED = "length", "syllables", "old20", "neighbours", "log_bigram_frequency", "log_probability"
_NOTE = (
    "OLD20 is the mean edit distance to the 20 nearest real words, neighbours are those one "
    "substitution away, and bigrams is how often the real words have its pairs of letters."
)


def made_result(request: Request, made: Made, count: int) -> Result:
    session, real, rows = request.session, request.real, made.rows
    session.warn(*made.warnings)
    rejected = {reason: n for reason, n in made.tests.rejected.most_common() if n}
    if len(rows) < (wanted := count * max(len(request.targets), 1)) and rejected:
        session.warn(
            f"{len(rows):,} of {wanted:,} words were found. Draws were rejected: "
            f"{_counted(rejected)}. Loosen a constraint, or ask for fewer words with --count."
        )
    session.warn(*_screening_warnings(request))
    rejected |= {reason: 0 for reason in made.tests.screening if reason not in rejected}
    screened = {reason: rejected[reason] for reason in made.tests.screening}
    notes = [f"--seed {request.seed} gives the same words again."]
    notes += [f"Screening removed {_counted(screened)}."] * bool(screened)
    summary: dict[str, Any] = {"screened_out": sum(screened.values())}
    columns: tuple[Column, ...] = *_COLUMNS, *_MORE_COLUMNS
    tables = {}
    if request.targets:
        columns = _like_columns()
        tables["matching"], figures = _matching(real, rows)
        summary |= figures
        notes[:0] = [_matching_sentence(figures)] * bool(rows)
    rejections: Cells = {"reason": list(rejected), "words": list(rejected.values())}
    tables = {
        "words": Table.from_rows("Pseudo-words", columns, _spelt(real, rows)),
        **tables,
        "rejections": Table.from_cells(
            "Draws that were rejected",
            (Column("reason", "text"), Column("words", "integer")),
            rejections,
        ),
    }
    model = real.model
    source = {
        "ngram": f"a {method_phrase(model.settings['model'], model.model.order)}",
        "syllables": "the syllables",
    }.get(made.method, f"the speller {made.method}")
    sentence = f"{quantity(len(rows), 'pseudo-word')} from {source} of {_lexicon_phrase(real)}."
    overlap = session.arguments["overlap"]
    if overlap is None and request.targets and made.method != "ngram":
        overlap = DEFAULT_OVERLAP
    settings = {"count": count, "method": made.method, "overlap": overlap}
    return _result(request, sentence, notes, {"words": len(rows), **summary}, tables, settings)


def described_result(request: Request, words: Sequence[str]) -> Result:
    real, tests = request.real, request.tests()
    rows = [row | {"screening": tests.reason_against(row["word"])} for row in real.describe(words)]
    columns = (*_COLUMNS, *_MORE_COLUMNS, Column("screening", "text", "would be rejected for"))
    return _result(
        request,
        f"{quantity(len(rows), 'word')}, measured against {_lexicon_phrase(real)}.",
        [],
        {"words": len(rows)},
        {"words": Table.from_rows("Words", columns, _spelt(real, rows))},
        {"seed": None},
    )


def _result(
    request: Request,
    sentence: str,
    notes: Sequence[str],
    summary: Mapping[str, Any],
    tables: Mapping[str, Table],
    settings: Mapping[str, Any],
) -> Result:
    session, real, constraints = request.session, request.real, request.constraints
    if (size := len(real.neighbourhood)) < NEAREST:
        session.warn(f"OLD20 is the mean over all {size} real words, as there are under {NEAREST}.")
    session.warn(*query_warnings([], real.model.model))
    if (known := len(request.real_words)) < _LARGE_LEXICON:
        session.warn(
            f"Only {known:,} real words are known here, under {_LARGE_LEXICON:,}, so neighbours "
            "are missed, and some of these may be real. Give a larger list with --norms."
        )
    left_out = {reason: len(words) for reason, words in real.entries.left_out.items()}
    session.warn(*_left_out_warnings(real, left_out))
    summary = {**summary, "lexicon": len(real.words), "left_out": sum(left_out.values())}
    limits = {key: round(n) for key, n in constraints.limits.items() if key.endswith("neighbours")}
    return session.result(
        sentence,
        settings={
            **real.model.settings,
            **limits,
            "length": constraints.lengths,
            "syllables": constraints.syllables,
            "like": list(map(real.entries.spell, request.targets)),
            "seed": request.seed,
            "lexicon_language": real.language.name if real.language else None,
            **settings,
        },
        summary=summary,
        tables={**tables, "left_out": _left_out_table(real)},
        _layout=Layout(
            tuple(filter(None, [" ".join(notes), _reading_note(real, left_out), _NOTE])),
            in_sentence=tuple(summary),
            off_screen=("rejections", "left_out"),
            savable_as_text=True,
        ),
    )


def _reading_note(real: RealWords, left_out: Mapping[str, int]) -> str:
    notation, total = real.entries.notation.description, sum(left_out.values())
    opening = f"{real.name} was read as {notation}; --notation overrides that. " * bool(notation)
    opening += f"The words are those of the column “{real.entries.column}”. " * bool(
        real.entries.column
    )
    if not total:
        return f"{opening}No entry of the lexicon was left out."
    verb = "was" if total == 1 else "were"
    return f"{opening}Of the lexicon's entries, {total:,} {verb} left out: {_counted(left_out)}."


def _left_out_warnings(real: RealWords, left_out: Mapping[str, int]) -> list[str]:
    """Warn if many words were lost that the user did not choose to leave out."""
    unasked = (reason for reason in left_out if reason != REPEATED and not reason.startswith("--"))
    lost = sum(map(left_out.__getitem__, unasked))
    if lost <= _MUCH_LEFT_OUT * (lost + len(real.words)):
        return []
    return [
        f"{lost:,} of the {lost + len(real.words):,} words of {real.name} have more than letters, "
        "and were left out. --table left_out shows some. --notation says how they are written, "
        "and --column names another column."
    ]


def _left_out_table(real: RealWords) -> Table:
    rows = [
        {"reason": reason, "entries": len(words), "example": real.entries.spell(words[0])}
        for reason, words in real.entries.left_out.items()
    ]
    columns = Column("reason", "text"), Column("entries", "integer"), Column("example", "text")
    return Table.from_rows("Entries that were left out", columns, rows)


def _screening_warnings(request: Request) -> list[str]:
    real, language, warnings = request.real, request.real.language, []
    if not request.session.arguments["screen"]:
        return []
    if real.entries.phonemes and not (real.entries.pronunciations and request.offensive_language):
        warnings.append("No offensive words are known in these phonemes. List them with --avoid.")
    elif language is None:
        warnings.append(
            f"The language of {real.name} is not known, so no dictionary was consulted, and only "
            "English offensive words were screened out. Name it with --language, or use --avoid."
        )
    elif request.offensive_language is None:
        warnings.append(f"There is no list of offensive words in {language.summary}. Use --avoid.")
    return warnings


def _like_columns() -> tuple[Column, ...]:
    """The terminal has room only for the statistics that are matched most closely."""
    shown = "word", "old20", "bigram_frequency", "syllables"
    own = [replace(each, on_screen=each.name in shown) for each in (*_COLUMNS, *_MORE_COLUMNS)]
    like = {
        each.name: replace(each, name=f"like_{each.name}", heading=f"its {each.heading}")
        for each in own
    }
    like["syllables"] = replace(like["syllables"], on_screen=False)
    names = "old20", "neighbours", "syllables", "bigram_frequency"
    target = Column("like", "text"), like["log_probability"]
    return *own[: len(_COLUMNS)], *target, *own[len(_COLUMNS) :], *map(like.__getitem__, names)


def _matching(real: RealWords, rows: Sequence[Row]) -> tuple[Table, dict[str, Any]]:
    """Compare each item with its own target."""

    def values(row: Row, prefix: str) -> dict[str, Any]:
        frequency = row[f"{prefix}bigram_frequency"]
        return {name: row.get(prefix + name) for name in _MATCHED} | {
            "length": len(real.symbols(row["like" if prefix else "word"])),
            "log_bigram_frequency": math.log10(frequency) if frequency else None,
        }

    both, table = [(values(row, ""), values(row, "like_")) for row in rows], {}
    for name in _MATCHED:
        pairs = [(a[name], b[name]) for a, b in both if None not in (a[name], b[name])]
        if pairs := [pair for pair in pairs if all(map(math.isfinite, pair))]:
            table[name] = {
                "statistic": name,
                "items": fmean(a for a, _ in pairs),
                "targets": fmean(b for _, b in pairs),
                "difference": fmean(a - b for a, b in pairs),
                "absolute_difference": fmean(abs(a - b) for a, b in pairs),
                "same": fmean(a == b for a, b in pairs),
            }
    endings = [(row["word"], real.ending(row["like"])) for row in rows]
    kept = [word.endswith(ending) for word, ending in endings if ending]
    figures = {
        "same_length": table.get("length", {}).get("same"),
        "same_syllables": table.get("syllables", {}).get("same"),
        "same_ending": fmean(kept) if kept else None,
        "old20_difference": table.get("old20", {}).get("difference"),
        "log_bigram_difference": table.get("log_bigram_frequency", {}).get("absolute_difference"),
    }
    columns = (
        Column("statistic", "text"),
        *(Column(name, "number", decimals=2) for name in ("items", "targets", "difference")),
        Column("absolute_difference", "number", "absolute", decimals=2),
    )
    title = "How well they match: the means, and the mean difference within a pair"
    return Table.from_rows(title, columns, list(table.values())), figures


def _matching_sentence(figures: Mapping[str, Any]) -> str:
    names = {
        "same_length": "length",
        "same_syllables": "syllables",
        "same_ending": "regular ending",
    }
    shares = [
        f"{name} in {figures[key]:.0%}" for key, name in names.items() if figures[key] is not None
    ]
    return f"They have their target's {join_with_and(shares)}."


def _spelt(real: RealWords, rows: Sequence[Row]) -> list[Row]:
    names = "word", "nearest", "like"
    return [row | {k: real.entries.spell(row[k]) for k in names if k in row} for row in rows]


def _lexicon_phrase(real: RealWords) -> str:
    return f"the {quantity(len(real.words), 'word')} of {real.name}"


def _counted(by_reason: Mapping[str, int]) -> str:
    return join_with_and([f"{count:,} for {reason}" for reason, count in by_reason.items()])
