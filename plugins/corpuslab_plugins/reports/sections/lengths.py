"""The sections `size` (of whole texts, with their scripts) and `lengths` (of sentences and words).

The use of word and sentence lengths goes back to Mendenhall (1887) and Yule (1939).
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

import numpy as np
import regex

from corpuslab.hookspecs import Bars, Curves, Finding, NotApplicableError, StudiedText, Study
from corpuslab.hookspecs.charts import Chart
from corpuslab.runtime.arrays import Integers
from corpuslab.sdk.results import ngram_noun
from corpuslab_plugins.reports.sections import per_text, section
from corpuslab_plugins.reports.sections.per_text import Measured, Row

_MIN_SCRIPT_SHARE = 0.005
_MIN_SENTENCES, _MIN_WORDS = 10, 100


@section("Size and script", "Length and script mix.")
def size(study: Study) -> Finding:
    measured = Measured(study, _size_and_scripts).required()
    pooled = measured.pooled()
    scripts = list(dict.fromkeys(s for _, shares in measured.by_text.values() for s in shares))

    def as_row(value: tuple[Row, dict[str, float]]) -> Row:
        return value[0] | {f"{script}_share": value[1].get(script, 0.0) for script in scripts}

    sizes = measured.map(as_row)
    rows, by_group = sizes.rows(), {name: as_row(value) for name, value in pooled.items()}
    total = sum(row["characters"] for row in rows)
    if len(rows) > 1:
        reference = ", with the reference," if study.has_reference else ""
        statement = f"The {len(rows):,} texts{reference} have {total:,} characters"
        if len(study.groups) > 1:
            totals = {name: row["characters"] for name, row in by_group.items()}
            statement += f" ({per_text.describe_range(totals, ',')})"
    else:
        words = f" in {rows[0]['words']:,} words" if rows[0]["words"] else ""
        label = next(text.label for text in study.texts if text.name in sizes.by_text)
        statement = f"{label} has {total:,} characters{words}"
    if scripts:
        statement += f", and the letters are {', '.join(scripts[:4])}"
    charts: list[Chart] = [*sizes.dots("characters", "The length of each text", "characters")]
    if len(scripts) > 1:
        bars = {s: {n: 100 * row[f"{s}_share"] for n, row in by_group.items()} for s in scripts}
        charts.append(Bars("The scripts of the letters", "per cent", bars))
    return Finding(
        f"{statement}.",
        rows,
        charts,
        sizes.remarks,
        headline=sizes.headline("characters", "words"),
        group_rows=[row | by_group[row["group"]] for row in sizes.means()],
    )


def _size_and_scripts(text: StudiedText) -> tuple[Row, dict[str, float]]:
    characters = text.symbols("char")
    try:
        words = len(text.symbols("word").ids)
    except NotApplicableError:
        words = None
    lines = len(characters.line_offsets) - 1
    row = {"characters": len(characters.ids), "words": words, "lines": lines}
    shares = characters.scripts()
    return row, {script: share for script, share in shares.items() if share >= _MIN_SCRIPT_SHARE}


@section("Sentences and words", "The lengths of sentences and words.")
def lengths(study: Study) -> Finding:
    sentences = Measured(study, partial(_sentence_lengths, study.unit), "No sentence lengths")
    words = Measured(study, _word_lengths, "No word lengths")
    remarks = sentences.remarks + words.remarks
    if not (sentences.by_group or words.by_group):
        raise per_text.AllSkippedError(" ".join(remarks))
    rows: dict[str, Row] = defaultdict(dict)
    group_rows: dict[str, Row] = defaultdict(dict)
    clauses, charts, headline = [], list[Chart](), dict[str, float]()
    for kind, measured, statistics, units, spec, bins in (
        ("sentence", sentences, _sentence_statistics, f"{ngram_noun(study.unit, 1)}s", ".1f", 16),
        ("word", words, _word_statistics, "characters", ".2f", 20),
    ):
        if not measured.by_group:
            continue
        column, title, values = f"{kind}_mean", f"{kind.title()} lengths", measured.map(statistics)
        for row in values.rows():
            rows[row["text"]] |= row
        for row in values.means(column):
            group_rows[row["group"]] |= row
        clauses.append(f"{kind}, in {units}, is {values.describe(column, spec)}")
        charts += values.dots(column, f"The mean {kind} of each text", units)
        charted = per_text.limit_for_chart(study, measured.by_group, remarks)
        charts.append(_histograms(title, units, charted, bins))
        headline |= values.headline(column)
    return Finding(
        f"The mean {'; the mean '.join(clauses)}.",
        list(rows.values()),
        charts,
        ["The curves leave out the longest 2%.", *dict.fromkeys(remarks)],
        headline=headline,
        group_rows=list(group_rows.values()),
    )


def _sentence_lengths(unit: str, text: StudiedText) -> Integers:
    if len(lengths := np.diff(text.symbols(unit, "sentences").line_offsets)) < _MIN_SENTENCES:
        raise per_text.TooShortError(f"it has under {_MIN_SENTENCES} sentences, which is too few")
    return lengths


def _sentence_statistics(lengths: Integers) -> Row:
    return {
        "sentences": len(lengths),
        "sentence_mean": lengths.mean(),
        "sentence_median": np.median(lengths),
        "sentence_sd": lengths.std(ddof=1),
    }


def _word_lengths(text: StudiedText) -> Integers:
    """Return each word token's length in grapheme clusters."""
    words = per_text.require_tokens(text.symbols("word"), _MIN_WORDS)
    by_type = [
        len(word if word.isascii() else regex.findall(r"\X", word)) for word in words.spellings
    ]
    return np.take(by_type, words.ids)


def _word_statistics(lengths: Integers) -> Row:
    return {"word_mean": lengths.mean()}


def _histograms(
    title: str, x_label: str, by_group: Mapping[str, Mapping[str, Integers]], max_bins: int
) -> Curves:
    """Chart each group's mean distribution of lengths, up to the highest 98th percentile."""
    pooled = (np.concatenate(list(texts.values())) for texts in by_group.values())
    longest = max(int(np.sort(sizes)[int(0.98 * (len(sizes) - 1))]) for sizes in pooled)
    width = -(-longest // max_bins)
    bins = np.arange(-(-longest // width))
    middles, series = (bins * width + (1 if width == 1 else (width + 1) / 2)).tolist(), {}
    for name, texts in by_group.items():
        shares = [
            100 * np.bincount((lengths - 1) // width, minlength=len(bins))[bins] / len(lengths)
            for lengths in texts.values()
        ]
        series[name] = dict(zip(middles, np.mean(shares, axis=0).tolist(), strict=True))
    if width > 1:
        x_label += f", in steps of {width}"
    return Curves(title, x_label, "per cent", series)
