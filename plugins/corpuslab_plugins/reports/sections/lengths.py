"""The sections `size` (of whole texts, with their scripts) and `lengths` (of sentences and words).

The use of word and sentence lengths goes back to Mendenhall (1887) and Yule (1939).
"""

from typing import Any

import numpy as np
import regex

from corpuslab.hookspecs import Bars, Curves, Finding, NotApplicableError, StudiedText, Study
from corpuslab.runtime.arrays import Integers
from corpuslab.sdk.results import ngram_noun
from corpuslab_plugins.reports.sections import per_text, section

_MIN_SCRIPT_SHARE = 0.005
_MIN_SENTENCES, _MIN_WORDS = 10, 100


@section("Size and script", "Length and script mix.")
def size(study: Study) -> Finding:
    sizes, remarks = per_text.measure_each(study, _size_and_scripts)
    scripts = list(dict.fromkeys(script for _, shares in sizes.values() for script in shares))
    rows: list[dict[str, Any]] = [
        row | {f"{script}_share": shares.get(script, 0.0) for script in scripts}
        for row, shares in sizes.values()
    ]
    total = sum(row["characters"] for row in rows)
    if len(rows) > 1:
        reference = ", with the reference," if study.has_reference else ""
        statement = f"The {len(rows)} texts{reference} have {total:,} characters"
    else:
        words = f" in {rows[0]['words']:,} words" if rows[0]["words"] else ""
        statement = f"{rows[0]['text']} has {total:,} characters{words}"
    if scripts:
        statement += f", and the letters are {', '.join(scripts[:4])}"
    bars = {s: {row["text"]: 100 * row[f"{s}_share"] for row in rows} for s in scripts}
    charts = [Bars("The scripts of the letters", "per cent", bars)] if len(scripts) > 1 else []
    first_row = rows[0] if study.texts[0].name in sizes else {}
    headline = {key: first_row[key] for key in ("characters", "words") if first_row.get(key)}
    return Finding(f"{statement}.", rows, charts, remarks, headline=headline)


def _size_and_scripts(text: StudiedText) -> tuple[dict[str, Any], dict[str, float]]:
    characters = text.symbols("char")
    try:
        words = len(text.symbols("word").ids)
    except NotApplicableError:
        words = None
    lines = len(characters.line_offsets) - 1
    row = {"text": text.name, "characters": len(characters.ids), "words": words, "lines": lines}
    shares = characters.scripts()
    return row, {script: share for script, share in shares.items() if share >= _MIN_SCRIPT_SHARE}


@section("Sentences and words", "The lengths of sentences and words.")
def lengths(study: Study) -> Finding:
    sentences, skipped = per_text.try_each(study, lambda text: _sentence_lengths(text, study.unit))
    remarks = per_text.skip_remarks(skipped, "No sentence lengths")
    words, skipped = per_text.try_each(study, _word_lengths)
    remarks += per_text.skip_remarks(skipped, "No word lengths")
    if not (sentences or words):
        raise per_text.AllSkippedError(" ".join(remarks))
    rows: dict[str, dict[str, Any]] = {name: {"text": name} for name in sentences | words}
    for name, lengths in sentences.items():
        rows[name] |= {
            "sentences": len(lengths),
            "sentence_mean": lengths.mean(),
            "sentence_median": np.median(lengths),
            "sentence_sd": lengths.std(ddof=1),
        }
    for name, lengths in words.items():
        rows[name]["word_mean"] = lengths.mean()
    clauses, charts, units = [], [], ngram_noun(study.unit, 1) + "s"
    if sentences:
        means = per_text.describe_range([rows[name] for name in sentences], "sentence_mean", ".1f")
        clauses.append(f"sentence, in {units}, is {means}")
        charted = per_text.limit_for_chart(sentences, remarks)
        charts.append(_histograms("Sentence lengths", units, charted, 16))
    if words:
        means = per_text.describe_range([rows[name] for name in words], "word_mean", ".2f")
        clauses.append(f"word, in characters, is {means}")
        charted = per_text.limit_for_chart(words, [])
        charts.append(_histograms("Word lengths", "characters", charted, 20))
    first = rows.get(study.texts[0].name, {})  # The headline statistics are the first text's.
    return Finding(
        f"The mean {'; the mean '.join(clauses)}.",
        list(rows.values()),
        charts,
        ["The curves leave out the longest 2%.", *remarks],
        headline={key: first[key] for key in ("sentence_mean", "word_mean") if key in first},
    )


def _sentence_lengths(text: StudiedText, unit: str) -> Integers:
    if len(lengths := np.diff(text.symbols(unit, "sentences").line_offsets)) < _MIN_SENTENCES:
        raise NotApplicableError(f"it has under {_MIN_SENTENCES} sentences, which is too few")
    return lengths


def _word_lengths(text: StudiedText) -> Integers:
    """Return each word token's length in grapheme clusters."""
    words = per_text.require_tokens(text.symbols("word"), _MIN_WORDS)
    by_type = [
        len(word if word.isascii() else regex.findall(r"\X", word)) for word in words.spellings
    ]
    return np.take(by_type, words.ids)


def _histograms(title: str, x_label: str, by_text: dict[str, Integers], max_bins: int) -> Curves:
    """Chart each text's distribution of lengths, up to the highest of their 98th percentiles."""
    longest = max(int(np.sort(sizes)[int(0.98 * (len(sizes) - 1))]) for sizes in by_text.values())
    width = -(-longest // max_bins)
    bins = np.arange(-(-longest // width))
    middles, series = (bins * width + (1 if width == 1 else (width + 1) / 2)).tolist(), {}
    for name, lengths in by_text.items():
        counts = np.bincount((lengths - 1) // width, minlength=len(bins))[bins]
        series[name] = dict(zip(middles, (100 * counts / len(lengths)).tolist(), strict=True))
    if width > 1:
        x_label += f", in steps of {width}"
    return Curves(title, x_label, "per cent", series)
