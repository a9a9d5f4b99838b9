"""The lengths of sentences and of words (Mendenhall 1887, Yule 1939)."""

from typing import Any

import numpy as np
import regex
from numpy.typing import NDArray

from corpuslab.hookspecs import Curves, Finding, NotApplicableError, Section, StudiedText, Study
from corpuslab_plugins.reports.sections.each_text import NOUNS, drawn, enough, extremes, measured

Lengths = NDArray[np.integer[Any]]
_FEWEST_SENTENCES, _FEWEST_WORDS = 10, 100


def _sentences(text: StudiedText, unit: str) -> Lengths:
    if len(lengths := np.diff(text.symbols(unit, "sentences").line_offsets)) < _FEWEST_SENTENCES:
        raise NotApplicableError(f"it has under {_FEWEST_SENTENCES} sentences, which is too few")
    return lengths


def _words(text: StudiedText) -> Lengths:
    words = enough(text.symbols("word"), _FEWEST_WORDS)
    sizes = [
        len(word) if word.isascii() else len(regex.findall(r"\X", word)) for word in words.spellings
    ]
    return np.take(sizes, words.ids)


def _or_none(study: Study, what: str, measure: Any) -> tuple[dict[str, Lengths], list[str]]:
    try:
        found, remarks = measured(study, measure)
    except NotApplicableError as reason:
        return {}, [f"No lengths of {what}: {str(reason).rstrip('.')}."]
    return found, [remark.replace("Nothing", f"No lengths of {what}", 1) for remark in remarks]


def _curves(title: str, x_label: str, lengths: dict[str, Lengths], steps: int) -> Curves:
    """Up to the length that 98% are within."""
    longest = max(int(np.sort(each)[int(0.98 * (len(each) - 1))]) for each in lengths.values())
    width = -(-longest // steps)
    bins = np.arange(-(-longest // width))
    middles = (bins * width + (1 if width == 1 else (width + 1) / 2)).tolist()
    series = {
        name: dict(
            zip(
                middles,
                (
                    100 * np.bincount((each - 1) // width, minlength=len(bins))[bins] / len(each)
                ).tolist(),
                strict=True,
            )
        )
        for name, each in lengths.items()
    }
    return Curves(title, x_label + f", in steps of {width}" * (width > 1), "per cent", series)


def examine(study: Study) -> Finding:
    noun = NOUNS[study.unit]
    sentences, remarks = _or_none(study, "sentences", lambda text: _sentences(text, study.unit))
    words, more = _or_none(study, "words", _words)
    remarks += more
    if not (sentences or words):
        raise NotApplicableError(" ".join(remarks))
    rows: dict[str, dict[str, Any]] = {name: {"text": name} for name in sentences | words}
    for name, each in sentences.items():
        rows[name] |= {
            "sentences": len(each),
            "sentence_mean": each.mean(),
            "sentence_median": np.median(each),
            "sentence_sd": each.std(ddof=1),
        }
    for name, each in words.items():
        rows[name]["word_mean"] = each.mean()
    said, figures = [], []
    if sentences:
        said.append(
            f"sentence, in {noun}, is "
            f"{extremes([rows[n] for n in sentences], 'sentence_mean', '.1f')}"
        )
        figures.append(_curves("Sentence lengths", noun, drawn(sentences, remarks), 16))
    if words:
        said.append(
            f"word, in characters, is {extremes([rows[n] for n in words], 'word_mean', '.2f')}"
        )
        figures.append(_curves("Word lengths", "characters", drawn(words, []), 20))
    first = rows.get(study.texts[0].name, {})
    headline: dict[str, float] = {
        key: first[key] for key in ("sentence_mean", "word_mean") if key in first
    }
    return Finding(
        f"The mean {'; the mean '.join(said)}.",
        list(rows.values()),
        figures,
        ["The curves leave out the longest 2%.", *remarks],
        headline=headline,
    )


SECTION = Section(
    name="lengths",
    title="Sentences and words",
    summary="The lengths of sentences and words.",
    examine=examine,
)
