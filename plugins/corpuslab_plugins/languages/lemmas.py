"""Lemmas from simplemma, which looks a word up by itself, without its sentence.

A contraction gives its parts joined by +, as in the treebanks of Universal Dependencies.
"""

import re
from functools import cache, lru_cache

_SIMPLEMMA_CODES = dict.fromkeys(("bs", "hr", "sr"), "hbs")
LANGUAGES = (
    *("ar", "ast", "bg", "ca", "cs", "cy", "da", "de", "el", "en", "enm", "eo", "es", "et"),
    *("fa", "fi", "fr", "ga", "gd", "gl", "grc", "gv", "he", "hi", "hu", "hy", "id", "is"),
    *("it", "ka", "la", "lb", "lt", "lv", "mk", "ml", "ms", "nb", "nl", "nn", "pl", "pt"),
    *("ro", "ru", "se", "sk", "sl", "sq", "sv", "sw", "tl", "tr", "uk"),
    *_SIMPLEMMA_CODES,
)


def _pairs(text: str) -> dict[str, str]:
    return dict(pair.split(":") for pair in text.split())


_ITALIAN_PREPOSITIONS = _pairs("de:di a:a da:da ne:in su:su")
_ITALIAN_ARTICLES = ("l", "llo", "lla", "ll'", "i", "gli", "lle")
_EXCEPTIONS = {  # common words that simplemma gets wrong
    "en": _pairs(
        "gone:go bade:bid wives:wife shelves:shelf calves:calf loaves:loaf sheaves:sheaf felt:feel "
        "broke:break singing:sing wicked:wicked shilling:shilling spade:spade opera:opera don:don "
        "thyself:thyself quoth:quoth tidings:tidings etc:etc least:least can't:can+not "
        "cannot:can+not won't:will+not shan't:shall+not ain't:be+not let's:let+we"
    ),
    "fr": _pairs("j':je m':me t':te"),
    "it": {
        **{
            a + b: f"{lemma}+il"
            for a, lemma in _ITALIAN_PREPOSITIONS.items()
            for b in _ITALIAN_ARTICLES
        },
        **_pairs("col:con+il coi:con+il detto:dire morte:morte"),
    },
}
# simplemma's English has obsolete spellings, and gives them for "thinking" or "played".
_OBSOLETE = (
    r"(think|fix|grow|play|long|develop|mix|swear|thank|swing|guard|spring|deposit|wing|cross|unfold"
    r"|assail|drench|proclaim)e|(prefer|travel|dispel|cancel|label|model)[rl]"
)
_ENDINGS = _pairs("n't:not 'm:be 're:be 've:have 'll:will 'd:would 's:be")
_PRONOUNS = ("he", "she", "it", "that", "there", "here", "what", "who", "where", "how")


@lru_cache(2**18)
def lemmatize(code: str, word: str) -> str:
    from simplemma import lemmatize as look_up

    lower = word.lower()
    if exception := _EXCEPTIONS.get(code, {}).get(lower):
        return exception
    if not word.strip("'") or re.search(r"\d", word):
        return word
    if code == "en" and (contraction := re.fullmatch(r"(?i)(.+?)(n't|'(?:m|re|ve|ll|d|s))", word)):
        stem, ending = contraction[1], contraction[2].lower()
        is_possessive = ending == "'s" and stem.lower() not in _PRONOUNS
        return lemmatize(code, stem) + ("" if is_possessive else f"+{_ENDINGS[ending]}")
    lemma = str(look_up(word, _SIMPLEMMA_CODES.get(code, code)))
    if (
        code == "en"
        and lemma.lower() != lower
        and (obsolete := re.fullmatch(_OBSOLETE, lemma.lower()))
    ):
        return obsolete[1] or obsolete[2]
    return lemma


def is_word(code: str, word: str) -> bool:
    """Whether simplemma's dictionary has this form, with or without a capital."""
    from simplemma import is_known

    return bool(word and is_known(word, _SIMPLEMMA_CODES.get(code, code)))


@cache
def describe() -> dict[str, str]:
    from importlib.metadata import version

    return {"lemmatizer": f"simplemma {version('simplemma')}"}
