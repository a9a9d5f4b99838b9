"""Counts a word's syllables from its spelling, where that is not one for each run of vowels.

Each language has a pattern for one spoken vowel, and a pattern for the letters that are silent.
"""

import re
from functools import cache

_EN = "[^aeiouyé]"  # a consonant
_FR = "aeiouyàâéèêëîïôöùûüœæ"
_RULES = {
    "en": (
        # A vowel is counted alone where the next one starts a syllable: trial, video, being.
        r"(?<![cgst])i(?=[aou]|en[ct]|et)|(?<=[cgst])i(?=at)|(?<![cgp])e(?=o)|(?<![gq])u(?=[ao])"
        r"|[aeiouy]+?(?=ings?$)|(?<=.[^aeiou])[iy](?=e(?:rs?|st)$)|[aeiou]+(?=y[aeiou])"
        r"|[aeiouyé]+|(?<=[aeiouyh]s)m(?=s?$)|(?<=th)m(?=s?$)",
        # The e of make, makes, baked, lately and vague; but not of table, boxes or waited.
        rf"(?<={_EN})(?<![^aeiouylrw]l)(?<![^aeiouyr]r)"
        r"e(?=$|(?<![cgsxz]e)(?<![cs]he)s$|(?<![dt]e)d$|(?:ly|ness|less|ful|ments?)$)"
        r"|(?<=[gq])ue(?=[sd]?$)",
    ),
    "fr": (
        rf"[{_FR}]+?(?=[ëï])|é(?=[aeiouéè][^s]|[aiouéè])|[ao](?=[éè])"
        rf"|(?<=[bcdfgptv][lr])(?:i|ou|u)(?=[aeéèo][^s])|[aeou](?=y[{_FR}])|[{_FR}]+",
        # A final e is mute, but one inside a word is counted.
        rf"(?<=[gq])u(?=[{_FR}])|(?:(?<![{_FR}])|(?<=[gq]u))e(?=s?$)|(?<=èr|ss)e(?=nt$)",
    ),
    "de": (r"[ae][iuy]|äu|ie|aa|ee|oo|ou|[aeiouyäöüé]", r"(?<=q)u"),
    "es": (r"[iuü]*[aeoáéó][iu]?(?![aeoáéó])|[iuü]*[aeoáéó]|[iuü]+|[íú]", r"(?<=[gq])u(?=[eiéí])"),
}
LANGUAGES = tuple(_RULES)


def count(code: str, word: str) -> int:
    vowel, silent = _patterns(code)
    return max(len(vowel.findall(silent.sub("", word.lower()))), 1)


@cache
def _patterns(code: str) -> tuple[re.Pattern[str], ...]:
    return tuple(map(re.compile, _RULES[code]))
