"""The sections `markov` and `hinton`: which letters follow which."""

import numpy as np

from corpuslab.hookspecs import Hinton, Option
from corpuslab.hookspecs.study import Finding, NotApplicableError, StudiedText, Study, Symbols
from corpuslab.runtime.arrays import Integers
from corpuslab_plugins.reports.sections import per_text, section
from corpuslab_plugins.reports.sections.per_text import Measured, Row

_ALPHABETS = ("latin", "greek", "cyrillic")
_PLAIN_KANA = r"[あいうえおかきくけこさしすせそたちつてとな-はひふへほま-もやゆよ-ろわ-ん]"
_MAX_LETTERS, _MAX_KANA, _MIN_LETTER_SHARE = 32, 60, 1e-4  # which letters the diagram shows
_VOWELS = Option("vowels", "The letters that are vowels, if not the usual ones.", "")


@section("Vowels and consonants", "Markov's chain, for alphabets.", _VOWELS)
def markov(study: Study, vowels: str) -> Finding:
    chains = Measured(study, lambda text: _vowel_chain(text, vowels)).required()
    remark = (
        "If letters were independent, both chances would equal the share of vowels. This says more "
        "about a language's spelling than about an author."
    )
    return Finding(
        f"The chance of a vowel after a vowel is {chains.describe('after_vowel', '.1%')}; "
        f"after a consonant it is {chains.describe('after_consonant', '.1%')}.",
        chains.rows(),
        chains.dots("after_vowel", "The chance of a vowel after a vowel", "per cent"),
        [remark if vowels else f"{remark} y counts as a consonant.", *chains.remarks],
        group_rows=chains.means("vowel_share", "after_vowel", "after_consonant"),
    )


def _vowel_chain(text: StudiedText, vowels: str) -> Row:
    """Measure the text as a chain of vowels and consonants (Markov 1913), skipping all else."""
    characters = per_text.require_tokens(text.symbols("char", lines="written"), minimum=500)
    if vowels:
        vowel_types = np.array([s.lower() in vowels.lower() for s in characters.spellings])
    elif sum(characters.scripts().get(name, 0) for name in _ALPHABETS) >= 0.9:
        vowel_types = characters.vowels()
    else:
        raise NotApplicableError(
            "it is not in an alphabet whose vowels are known (--set vowels=LETTERS)"
        )
    # The Cyrillic soft and hard signs are neither vowels nor consonants.
    letters = np.flatnonzero(characters.matching(r"[\p{L}--[ьъЬЪ]]")[characters.ids])
    is_vowel = vowel_types[characters.ids[letters]]
    same_line = np.diff(np.searchsorted(characters.line_offsets, letters, "right")) == 0
    first, second = is_vowel[:-1][same_line], is_vowel[1:][same_line]
    if first.all() or not first.any():
        raise NotApplicableError("it does not have both vowels and consonants")
    return {
        "vowel_share": is_vowel.mean(),
        "after_vowel": second[first].mean(),
        "after_consonant": second[~first].mean(),
    }


@section("Pairs of letters", "A Hinton diagram of the bigrams.")
def hinton(study: Study) -> Finding:
    measured = Measured(study, _letter_bigrams).required()
    pooled, remarks = measured.pooled(), measured.remarks
    charted = per_text.limit_for_chart(study, pooled, remarks, limit=per_text.FEW)
    seen = per_text.describe_range(
        {name: row["seen_share"] for name, (_, row) in pooled.items()}, ".0%"
    )
    remark = "A square's area is its pair's count. A longer text has more of the rare pairs."
    return Finding(
        f"Of the pairs that the commonest letters could form, the share that occurs is {seen}.",
        measured.map(lambda value: value[1]).rows(),
        [chart for chart, _ in charted.values()],
        [remark, *remarks],
        characters=["commonest"],
        group_rows=[{"group": name} | row for name, (_, row) in pooled.items() if study.groups],
    )


def _letter_bigrams(text: StudiedText) -> tuple[Hinton, Row]:
    characters = per_text.require_tokens(text.symbols("char"), minimum=1000)
    ids = _commonest_letters(characters)
    size, index = len(ids), np.full(len(characters.spellings), -1)
    index[ids] = np.arange(size)
    first, second = index[characters.ids[:-1]], index[characters.ids[1:]]
    first[characters.line_offsets[1:-1] - 1] = -1  # No bigram crosses the end of a line.
    counts = np.bincount((first * size + second)[(first >= 0) & (second >= 0)], minlength=size**2)
    if not counts.any():
        raise NotApplicableError("it has no pairs of letters")
    letters = [characters.spellings[id_] for id_ in ids.tolist()]
    labels = [per_text.show_spaces(letter, "char") for letter in letters]
    chart = Hinton(f"Pairs in {text.label}", labels, counts.reshape(size, size).tolist())
    left, right = divmod(int(counts.argmax()), size)
    row = {"letters": size, "seen_share": (counts > 0).mean()}
    return chart, row | {"commonest": letters[left] + letters[right]}


def _commonest_letters(characters: Symbols) -> Integers:
    """Return the ids of the commonest letters and the space or, in Japanese, of the kana."""
    counts, scripts = np.bincount(characters.ids), characters.scripts()
    kana = max(("hiragana", "katakana"), key=lambda name: scripts.get(name, 0))
    is_kana = scripts.get(kana, 0) > 0.2
    letter = rf"(?=\p{{Lo}})\p{{{kana}}}" if is_kana else r"[\p{L} ]"
    priority = counts * characters.matching(letter)
    priority[priority < _MIN_LETTER_SHARE * priority.sum()] = 0
    priority += counts.sum() * (priority > 0) * characters.matching(_PLAIN_KANA)  # ranked first
    limit = min(int(np.count_nonzero(priority)), _MAX_KANA if is_kana else _MAX_LETTERS)
    # Ids are in the order of the code points, which for kana is that of the gojūon.
    return np.sort(np.argsort(-priority, kind="stable")[:limit])
