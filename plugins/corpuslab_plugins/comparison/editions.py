"""Notices when two texts differ by how they were prepared, not by how they were written.

It looks at the prepared texts, so a warning ends when its remedy is applied.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import regex

from corpuslab.runtime.arrays import tally
from corpuslab.texts.characters import normalise
from corpuslab.texts.recipe import Recipe
from corpuslab.texts.scripts import describe_shares, script_shares
from corpuslab.texts.text import Text

_KANA = r"[\p{Hiragana}\p{Katakana}]"
_ALPHABETIC = r"[\p{Latin}\p{Greek}\p{Cyrillic}]"
_QUOTATION_MARK = regex.compile(r"[\p{Quotation_Mark}`]")
# One text lacks a feature if it has under a twentieth of what the other's rate would give it, and
# that is enough for the lack to be no accident.
_LACK, _FEWEST_EXPECTED = 20, 8
LEADING_ROWS = 5


@dataclass(frozen=True)
class _Feature:
    name: str
    pattern: str  # a code point of the decomposed text
    among: str  # the code points that its rate is a share of
    least_rate: float  # below this it is too rare in either text to matter
    remedy: str


_FEATURES = (
    # ／＼ is an iteration mark and □ a lost character: neither is punctuation.
    _Feature("punctuation", r"(?![／＼□])[\p{P}\p{S}]", r"\S", 0.003, "--no-punctuation"),
    _Feature("spaces", r" ", r"[ \p{L}]", 0.05, "--no-spaces"),
    _Feature("voicing marks", r"[\u3099\u309a\uff9e\uff9f]", _KANA, 0.02, "--fold voicing"),
    _Feature(
        "iteration marks (ゝ, ／＼)", r"[ゝヽ＼〵〱〲]", _KANA, 0.005, "--fold iteration-marks"
    ),
    _Feature("accents", r"[\u0300-\u036f]", _ALPHABETIC, 0.01, "--fold accents"),
    _Feature(
        "full-width or half-width forms", r"[０-９Ａ-Ｚａ-ｚｦ-ﾝ]", r"\w", 0.05, "--fold width"
    ),
    _Feature("capital letters", r"\p{Lu}", r"\p{LC}", 0.005, ""),
)


class Profile:
    """A prepared text's code points, decomposed."""

    def __init__(self, name: str, text: Text) -> None:
        symbols = text.vocabulary.symbols
        counts = tally(text.symbols, len(symbols)).tolist()
        self.name = name
        self._code_points: Counter[str] = Counter()
        composed: Counter[str] = Counter()
        for symbol, count in zip(symbols, counts, strict=True):
            for code_point in symbol:
                composed[code_point] += count
        for code_point, count in composed.items():
            for part in normalise(code_point, "NFD"):
                self._code_points[part] += count
        self.scripts = script_shares(composed, composed.values())

    def count(self, pattern: str) -> int:
        return sum(
            map(self._code_points.__getitem__, regex.findall(pattern, "".join(self._code_points)))
        )


def edition_warnings(
    a: Profile, b: Profile, leading: Sequence[Sequence[str]], recipe: Recipe
) -> list[str]:
    """`leading` has the first distinctive n-grams of each text."""
    if warning := _different_scripts(a, b, recipe):
        return [warning]
    warnings, remedies = [], []
    for feature in _FEATURES:
        for has, lacks in (a, b), (b, a):
            if amount := _lack(feature, has, lacks):
                remedies.append(feature.remedy)
                warnings.append(
                    f"{lacks.name} has {amount} {feature.name} and {has.name} has plenty, so part "
                    f"of the difference may be the editor's. {_advice(feature.remedy, recipe)}"
                )
    if "--no-punctuation" not in remedies and any(map(_led_by_quotes, leading)):
        warnings.append(
            "Quotation marks or apostrophes lead the differences, which may show only how each "
            f"edition prints speech. {_advice('--no-punctuation', recipe)}"
        )
    return warnings


def _lack(feature: _Feature, has: Profile, lacks: Profile) -> str | None:
    rate = has.count(feature.pattern) / max(has.count(feature.among), 1)
    expected, found = rate * lacks.count(feature.among), lacks.count(feature.pattern)
    enough = min(expected, has.count(feature.pattern)) >= _FEWEST_EXPECTED
    if rate >= feature.least_rate and enough and found * _LACK < expected:
        return "almost no" if found else "no"
    return None


def _led_by_quotes(ngrams: Sequence[str]) -> bool:
    quoted = [bool(_QUOTATION_MARK.search(ngram)) for ngram in ngrams]
    return any(quoted[:1]) or sum(quoted) >= 2


def _different_scripts(a: Profile, b: Profile, recipe: Recipe) -> str | None:
    def overlap(first: dict[str, float], second: dict[str, float]) -> dict[str, float]:
        return {script: min(first[script], second[script]) for script in first if script in second}

    def kana(shares: dict[str, float]) -> dict[str, float]:
        return {"kana": shares.get("hiragana", 0) + shares.get("katakana", 0)}

    shared = overlap(a.scripts, b.scripts)
    if not (a.scripts and b.scripts) or sum(shared.values()) >= 0.5:
        return None
    best = max(shared, key=shared.__getitem__, default="")
    shared_kana = shared.get("hiragana", 0) + shared.get("katakana", 0)
    if overlap(kana(a.scripts), kana(b.scripts))["kana"] - shared_kana >= 0.2:
        advice = _advice("--fold kana", recipe)
    elif shared.get(best, 0) >= 0.05:
        advice = _advice(f"--script {best}", recipe)
    else:
        advice = "They share too little for --script to mend that: transliterate one of them."
    return (
        f"The texts are in different scripts, and the figures measure little else: {a.name} is "
        f"{describe_shares(a.scripts)}, and {b.name} is {describe_shares(b.scripts)}. {advice}"
    )


def _advice(option: str, recipe: Recipe) -> str:
    if not option:
        return f"To compare them alike, drop {'--raw' if recipe.raw else '--keep-case'}."
    return f"To compare them alike, {'replace --raw with' if recipe.raw else 'add'} {option}."
