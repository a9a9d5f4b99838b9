"""Warns when texts differ by their editors' conventions: punctuation, accents, script...

The checks see the texts after normalisation (the `Recipe`), so a suggested flag ends its warning.
"""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import regex

from corpuslab.runtime.arrays import Integers, tally
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.scripts import describe_shares, script_shares
from corpuslab.texts.text import Text
from corpuslab.texts.tokens import code_points, normalise
from corpuslab_plugins.comparison.pair import SIDES, Pair
from corpuslab_plugins.comparison.ranking import Ranking

_KANA = r"[\p{Hiragana}\p{Katakana}]"
_ALPHABETIC = r"[\p{Latin}\p{Greek}\p{Cyrillic}]"
_ITERATION_MARK, _WIDTH_FORM = r"[ゝヽ＼〵〱〲]", r"[０-９Ａ-Ｚａ-ｚｦ-ﾝ]"
_QUOTATION_MARK = regex.compile(r"[\p{Quotation_Mark}`]")
# A text lacks a feature if its count is under 1/20 of the count expected at the other text's rate.
# With fewer than 8 expected, the lack may be an accident.
_SHORTFALL, _FEWEST_EXPECTED = 20, 8
_TOP_ROWS = 5  # how many distinctive n-grams of each text are checked for quotation marks


class _Feature(NamedTuple):  # a convention of spelling or printing that an edition may lack
    name: str
    pattern: str  # matches a code point of the decomposed (NFD) text
    among: str  # matches the code points in the rate's denominator
    least_rate: float  # Below this rate, the feature is too rare to matter.
    remedy: str  # the flag that removes the feature; empty for case, which is folded by default


_FEATURES = (
    # ／＼ is an iteration mark and □ a lost character: neither is punctuation.
    _Feature("punctuation", r"(?![／＼□])[\p{P}\p{S}]", r"\S", 0.003, "--no-punctuation"),
    _Feature("spaces", r" ", r"[ \p{L}]", 0.05, "--no-spaces"),
    _Feature("voicing marks", r"[\u3099\u309a\uff9e\uff9f]", _KANA, 0.02, "--fold voicing"),
    _Feature("iteration marks (ゝ, ／＼)", _ITERATION_MARK, _KANA, 0.005, "--fold iteration-marks"),
    _Feature("accents", r"[\u0300-\u036f]", _ALPHABETIC, 0.01, "--fold accents"),
    _Feature("full-width or half-width forms", _WIDTH_FORM, r"\w", 0.05, "--fold width"),
    _Feature("capital letters", r"\p{Lu}", r"\p{LC}", 0.005, ""),
)


class CharacterProfile:
    """The counts of a text's decomposed (NFD) code points, and the share of each script."""

    def __init__(self, name: str, symbols: Sequence[str], counts: Integers) -> None:
        self.name = name
        self._code_points: Counter[str] = Counter()
        lengths, codes = list(map(len, symbols)), code_points("".join(symbols))
        sums = np.bincount(codes, np.repeat(counts, lengths)).astype(np.int64)
        present = np.flatnonzero(sums)
        composed = dict(zip(map(chr, present.tolist()), sums[present].tolist(), strict=True))
        for code_point, count in composed.items():
            for part in normalise(code_point, "NFD"):
                self._code_points[part] += count
        self.scripts = script_shares(composed, composed.values())

    @classmethod
    def of(cls, name: str, text: Text) -> "CharacterProfile":
        return cls(name, text.vocabulary.symbols, tally(text.symbols, len(text.vocabulary)))

    def count(self, pattern: str) -> int:
        matching = regex.findall(pattern, "".join(self._code_points))
        return sum(self._code_points[code_point] for code_point in matching)


def comparison_warnings(pair: Pair, ranking: Ranking, recipe: Recipe) -> list[str]:
    sides = zip(pair.names, pair.symbol_counts(), strict=True)
    profiles = [CharacterProfile(name, pair.text.vocabulary.symbols, each) for name, each in sides]
    return edition_warnings(profiles, [ranking.top(side, _TOP_ROWS)[1] for side in SIDES], recipe)


def edition_warnings(
    profiles: Sequence[CharacterProfile], top_ngrams: Sequence[Sequence[str]], recipe: Recipe
) -> list[str]:
    """Warn of each feature that one of the texts has and another lacks."""
    if len(profiles) < 2:
        return []
    for other in profiles[1:]:
        if warning := _script_warning(profiles[0], other, recipe):
            return [warning]
    warnings, remedies = [], []
    for feature in _FEATURES:
        has = max(profiles, key=partial(_rate, feature))
        if not (rate := _rate(feature, has)):
            continue
        shortages = [(each, _shortage(feature, rate, each)) for each in profiles]
        if lacking := [(each.name, amount) for each, amount in shortages if amount]:
            (name, amount), more = lacking[0], len(lacking) - 1
            remedies.append(feature.remedy)
            warnings.append(
                f"{name}{f', like {more:,} more,' if more else ''} has {amount} {feature.name} and "
                f"{has.name} has plenty, so part of the difference may be the editor's. "
                + _advice(feature.remedy, recipe)
            )
    if "--no-punctuation" not in remedies and any(map(_quotes_rank_highest, top_ngrams)):
        warnings.append(
            "Quotation marks or apostrophes lead the differences, which may show only how each "
            f"edition prints speech. {_advice('--no-punctuation', recipe)}"
        )
    return warnings


def _rate(feature: _Feature, text: CharacterProfile) -> float:
    """Return the feature's rate, or 0 if it is too rare to matter."""
    count = text.count(feature.pattern)
    rate = count / max(text.count(feature.among), 1) if count >= _FEWEST_EXPECTED else 0
    return rate if rate >= feature.least_rate else 0


def _shortage(feature: _Feature, rate: float, text: CharacterProfile) -> str | None:
    """Return "no" or "almost no" if a text lacks a feature that another has at this rate."""
    expected, observed = rate * text.count(feature.among), text.count(feature.pattern)
    if expected >= _FEWEST_EXPECTED and observed * _SHORTFALL < expected:
        return "almost no" if observed else "no"
    return None


def _quotes_rank_highest(ngrams: Sequence[str]) -> bool:
    quoted = [bool(_QUOTATION_MARK.search(ngram)) for ngram in ngrams]
    return any(quoted[:1]) or sum(quoted) >= 2


def _script_warning(a: CharacterProfile, b: CharacterProfile, recipe: Recipe) -> str | None:
    """Warn if the texts' shares of the scripts overlap by less than a half."""

    def kana(shares: dict[str, float]) -> float:
        return shares.get("hiragana", 0) + shares.get("katakana", 0)

    shared = {s: min(share, b.scripts[s]) for s, share in a.scripts.items() if s in b.scripts}
    if not (a.scripts and b.scripts) or sum(shared.values()) >= 0.5:
        return None
    best = max(shared, key=shared.__getitem__, default="")
    if min(kana(a.scripts), kana(b.scripts)) - kana(shared) >= 0.2:
        advice = _advice("--fold kana", recipe)
    elif shared.get(best, 0) >= 0.05:
        advice = _advice(f"--script {best}", recipe)
    else:
        advice = "They share too little for --script to mend that: transliterate one of them."
    return (
        f"The texts are in different scripts, and the statistics measure little else: {a.name} "
        f"is {describe_shares(a.scripts)}, and {b.name} is {describe_shares(b.scripts)}. {advice}"
    )


def _advice(flag: str, recipe: Recipe) -> str:
    if not flag:
        return f"To compare them alike, drop {'--raw' if recipe.raw else '--keep-case'}."
    return f"To compare them alike, {'replace --raw with' if recipe.raw else 'add'} {flag}."
