"""Markov (1913): a text as a chain of vowels and consonants, with spaces and marks left out."""

from typing import Any

import numpy as np

from corpuslab.hookspecs import Finding, NotApplicableError, Option, Section, StudiedText, Study
from corpuslab_plugins.reports.sections.each_text import enough, extremes, measured

_ALPHABETS = ("latin", "greek", "cyrillic")


def _measure(text: StudiedText, vowels: str) -> dict[str, Any]:
    characters = enough(text.symbols("char", "written"), 500)
    if not vowels and sum(characters.scripts().get(name, 0) for name in _ALPHABETS) < 0.9:
        raise NotApplicableError(
            "it is not in an alphabet whose vowels are known (--set vowels=LETTERS)"
        )
    given = np.array([each.lower() in vowels.lower() for each in characters.spellings])
    at = np.flatnonzero(characters.matching(r"[\p{L}--[ьъЬЪ]]")[characters.ids])
    vowel = (given if vowels else characters.vowels())[characters.ids[at]]
    same_line = np.diff(np.searchsorted(characters.line_offsets, at, "right")) == 0
    first, second = vowel[:-1][same_line], vowel[1:][same_line]
    if first.all() or not first.any():
        raise NotApplicableError("it does not have both vowels and consonants")
    return {
        "text": text.name,
        "vowel_share": vowel.mean(),
        "after_vowel": second[first].mean(),
        "after_consonant": second[~first].mean(),
    }


def examine(study: Study, vowels: str) -> Finding:
    found, remarks = measured(study, lambda text: _measure(text, vowels))
    rows = list(found.values())
    return Finding(
        f"The chance of a vowel after a vowel is {extremes(rows, 'after_vowel', '.1%')}; after a "
        f"consonant it is {extremes(rows, 'after_consonant', '.1%')}.",
        rows,
        remarks=[
            "Were letters independent, both would equal the share of vowels. This says more of a "
            "language's spelling than of an author." + " y counts as a consonant." * (not vowels),
            *remarks,
        ],
    )


SECTION = Section(
    name="markov",
    title="Vowels and consonants",
    summary="Markov's chain, for alphabets.",
    options=(Option("vowels", "The letters that are vowels, if not the usual ones.", ""),),
    examine=examine,
)
