"""The sections `pos` and `japanese`, which need words that are tagged with their part of speech."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from corpuslab.hookspecs import (
    Annotation,
    Bars,
    Finding,
    NotApplicableError,
    StudiedText,
    Study,
    Symbols,
)
from corpuslab.runtime.arrays import Flags, Integers
from corpuslab_plugins.reports.sections import per_text, section
from corpuslab_plugins.reports.sections.per_text import Measured, Quoted, flatten
from corpuslab_plugins.reports.sections.punctuation import before_commas

_MIN_WORDS, _TOP_ROWS, _PASSAGES = 20, 10, 3
_TAG, _PAIR = "part of speech", "pair"  # values of the column `kind`
_PARTICLE, _AUXILIARY, _COMMA, _ENDING = (
    "particle",
    "auxiliary",
    "before a comma",
    "ends a sentence",
)
# Kabashima and Jugaku (1965) count adjectives, adjectival nouns, adverbs and prenominals.
_MODIFIERS = ("形容詞", "形状詞", "副詞", "連体詞", "名詞-形容動詞語幹")


@section("Parts of speech", "The shares of the parts of speech, and of their pairs.")
def pos(study: Study) -> Finding:
    measured = Measured(study, _tag_rows).required()
    pooled = measured.pooled()
    sentence = _commonest(study, pooled, "tag", {_TAG: "part of speech", _PAIR: "pair"})
    remark = "Punctuation is not counted, and no pair crosses it."
    return _finding(study, measured, sentence, [_tag_chart(pooled)], [remark])


def _tag_chart(pooled: dict[str, list[Quoted]]) -> Bars:
    """A bar for each text, divided among the commonest parts of speech and the rest."""
    shares: dict[str, dict[str, float]] = defaultdict(dict)
    for name, rows in pooled.items():
        for row in (row for row, _ in rows if row["kind"] == _TAG):
            shares[row["tag"]][name] = 100 * row["share"]
    ranked = sorted(shares, key=lambda tag: -sum(shares[tag].values()))
    series = {tag: shares[tag] for tag in ranked[: per_text.FEW - 1]}
    if rest := ranked[per_text.FEW - 1 :]:
        series["others"] = {name: sum(shares[tag].get(name, 0) for tag in rest) for name in pooled}
    return Bars("The parts of speech", "per cent of the words", series)


@section("Japanese grammar", "Particles, auxiliaries, endings of clauses, and MVR.")
def japanese(study: Study) -> Finding:
    measured = Measured(study, _japanese_rows).required()
    phrases = {_PARTICLE: "particle", _COMMA: "word before a comma", _ENDING: "sentence ending"}
    pooled = measured.pooled()
    ratios = {name: rows[0][0]["mvr"] for name, rows in pooled.items()}
    sentence = f"MVR is {per_text.describe_range(ratios, '.0f')}. "
    remarks = [
        "MVR is the number of adjectives, adjectival nouns, adverbs and prenominals for each 100 "
        "verbs (Kabashima and Jugaku 1965). A high value is usually taken to mark description, "
        "and a low one action."
    ]
    first = measured.by_text.get(study.texts[0].name)
    headline = {"mvr": first[0][0]["mvr"]} if first else {}
    sentence += _commonest(study, pooled, "word", phrases)
    return _finding(study, measured, sentence, [], remarks, headline)


def _tagged(text: StudiedText) -> tuple[Symbols, Integers, Sequence[Annotation]]:
    words = text.symbols("word", "written")
    ids, annotations = words.annotations()
    return per_text.require_tokens(words, _MIN_WORDS), ids, annotations


def _tag_rows(text: StudiedText) -> list[Quoted]:
    words, ids, annotations = _tagged(text)
    tags = sorted({each.pos or "X" for each in annotations})
    tag_ids = np.array([tags.index(each.pos or "X") for each in annotations])[ids]
    starts = np.setdiff1d(np.arange(len(ids)), words.line_offsets[1:] - 1)
    characters, (firsts, stops) = text.symbols("char", "written"), words.offsets()
    marks = characters.offsets()[0][characters.matching(r"\p{P}")[characters.ids]]
    starts = starts[marks.searchsorted(stops[starts]) >= marks.searchsorted(firsts[starts + 1])]
    pairs = [f"{first} {second}" for first in tags for second in tags]
    pair_ids = tag_ids[starts] * len(tags) + tag_ids[starts + 1]
    return [
        *_rows(words, _TAG, "tag", np.arange(len(ids)), tag_ids, tags, len(tags)),
        *_rows(words, _PAIR, "tag", starts, pair_ids, pairs, _TOP_ROWS, length=2),
    ]


def _japanese_rows(text: StudiedText) -> list[Quoted]:
    if not {"hiragana", "katakana"} & text.symbols("char", "written").scripts().keys():
        raise NotApplicableError("it is not in Japanese")
    words, ids, annotations = _tagged(text)

    def having(own: tuple[str, ...], universal: tuple[str, ...]) -> Flags:
        """Go by the Japanese tags, or else by the universal ones."""
        is_japanese = any(not each.fine.isascii() for each in annotations)
        by_id = [
            a.fine.startswith(own) if is_japanese else a.universal in universal for a in annotations
        ]
        return np.array(by_id)[ids]

    def rows(kind: str, symbols: Symbols, at: Integers) -> Iterator[Quoted]:
        return _rows(symbols, kind, "word", at, symbols.ids[at], symbols.spellings, _TOP_ROWS)

    modifiers, verbs = having(_MODIFIERS, ("ADJ", "ADV", "DET")), having(("動詞",), ("VERB",))
    if not verbs.any():
        raise NotApplicableError("it has no verbs")
    found = [
        *rows(_PARTICLE, words, np.flatnonzero(having(("助詞",), ("ADP", "PART", "SCONJ")))),
        *rows(_AUXILIARY, words, np.flatnonzero(having(("助動詞",), ("AUX",)))),
        *rows(_COMMA, words, before_commas(words, text.symbols("char", "written"))),
    ]
    with suppress(NotApplicableError):
        sentences = text.symbols("word", "sentences")
        found += rows(_ENDING, sentences, sentences.line_offsets[1:] - 1)
    if not found:
        raise NotApplicableError("it has no particles")
    mvr = float(100 * modifiers.sum() / verbs.sum())
    return [(row | {"mvr": mvr}, passages) for row, passages in found]


def _rows(
    words: Symbols,
    kind: str,
    column: str,
    positions: Integers,
    ids: Integers,
    spellings: Sequence[str],
    limit: int,
    length: int = 1,
) -> Iterator[Quoted]:
    """Rank the values `ids` that the words at `positions` have."""
    counts = np.bincount(ids)
    for id_ in np.argsort(-counts, kind="stable")[: min(limit, np.count_nonzero(counts))].tolist():
        hits = positions[ids == id_]
        row = {
            "kind": kind,
            column: spellings[id_],
            "count": len(hits),
            "share": len(hits) / len(ids),
        }
        yield row, words.examples(hits, length, _PASSAGES)


def _commonest(
    study: Study, pooled: dict[str, list[Quoted]], column: str, phrases: dict[str, str]
) -> str:
    template, sentences = "{finding}" if len(study.texts) == 1 else "{finding} in {names}", []
    for kind, phrase in phrases.items():
        # The first row of a kind is its commonest.
        tops = {
            n: row for n, rows in pooled.items() for row, _ in rows[::-1] if row["kind"] == kind
        }
        if shown := {name: f"“{row[column]}” ({row['share']:.0%})" for name, row in tops.items()}:
            sentences.append(f"The commonest {phrase} is {per_text.join_clauses(shown, template)}.")
    return " ".join(sentences)


def _finding(
    study: Study,
    measured: Measured[list[Quoted]],
    sentence: str,
    charts: Sequence[Bars],
    remarks: Sequence[str],
    headline: dict[str, float] | None = None,
) -> Finding:
    rows, passages = flatten("text", measured.by_text)
    group_rows, group_passages = flatten("group", measured.pooled() if study.groups else {})
    return Finding(
        sentence,
        rows,
        charts,
        [*remarks, *measured.remarks],
        passages,
        headline or {},
        group_rows=group_rows,
        group_passages=group_passages,
    )
