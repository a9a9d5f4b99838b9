"""`--split sentence`: finds the ends of sentences by rule."""

from dataclasses import replace

import regex

from corpuslab.sources.source import Document

_CLOSERS = r"[\"'’”»›)\]」』）〕》〉_*]"
_FULL_WIDTH = "。｡！？．"
_END = regex.compile(
    rf"(?P<stop>[\p{{Sentence_Terminal}}…]++|(?<=\p{{Greek}}\p{{M}}*)[;\u037e])"
    rf"(?P<closers>(?:{_CLOSERS}|[ \u00a0\u202f]»(?!\p{{L}}))*+)(?P<space>[^\S\n]*+)(?=[^\n])"
)
# A full stop after one of these abbreviations does not end a sentence...
_TITLES = (
    "mr mrs ms messrs mme mlle mm dr prof rev revd hon st ste sr sra srta capt col gen lt lieut "
    "maj sgt gov sen mt hr fr frl cf viz vs ca bzw vgl "
    "wm geo chas jas thos jno robt benj saml edw richd wilh joh"
)
# ...nor after one of these, if a number follows.
_BEFORE_NUMBERS = "no nos nr vol vols p pp ch chap art sec fig jan feb aug sept oct nov dec c"
_ABBREVIATIONS = frozenset(_TITLES.split())
_NUMBER_ABBREVIATIONS = frozenset(_BEFORE_NUMBERS.split())
_LAST_WORD = regex.compile(r"(?r)[\p{L}\p{M}\p{N}.'’]{0,20}")
_NEXT_LETTER = regex.compile(r"[^\p{L}\p{N}\n]{0,8}(.)")
_INITIAL = regex.compile(r"\p{L}\.")
_QUOTING = regex.compile(  # 「もう遅い。」と言った
    r"と(?!ころ|ても|にかく|うとう|たん)|って|つて|など|なんて|[を、，]|[のがはも](?![ぁ-ん])"
)
_SPEAKER = regex.compile(  # "Who?" Alice asked.
    r"(?:\p{Lu}\p{Ll}*\.? ){1,3}(?:said|asked|cried|replied|answered|exclaimed|shouted|whispered"
    r"|called|inquired|demanded|repeated)(?:[.;]|, (?![\"'“‘])| \p{Ll}+ly[.,;])"
)
_ORDINAL = regex.compile(r"(?ir)\b(?:am|im|vom|zum|zur|de[mnrs]|das) \d\d?")  # am 3. Oktober
_BREAK = "\ufdd9"  # a Unicode noncharacter
# After an abbreviation such as U.S., these words start a sentence. After p.m., most words do.
_OPENER = regex.compile(
    r"\W*(?:The|A|An|He|She|It|They|We|You|But|And|Then|This|That|There|In)\b(?!\.)"
)
_TIME_GOES_ON = regex.compile(r"(?:\p{Lu}\p{Ll}{2,5}day|[A-Z]{2,3}T|UTC|Eastern|Central|Pacific)\b")
_VERSE = regex.compile(r"\d+:\d")  # Matt. 5:3


def split_sentences(document: Document) -> tuple[Document, str]:
    """Return the document with a sentence to a line, and its text with spaces for those breaks."""
    text = document.text
    is_cased = regex.search(r"\p{Lu}", text) is not None
    ends = (end for end in _END.finditer(text) if _ends_sentence(text, end, is_cased))
    marked = document.edited((end.start("space"), end.end(), _BREAK) for end in ends)
    return replace(marked, text=marked.text.replace(_BREAK, "\n")), marked.text.replace(_BREAK, " ")


def _ends_sentence(text: str, end: "regex.Match[str]", is_cased: bool) -> bool:
    """Whether the punctuation at `end` ends a sentence. `is_cased` says if `text` has capitals."""
    stop, start = end["stop"], end.start()
    after = _NEXT_LETTER.match(text, end.end())
    letter = after[1] if after else ""
    if stop[-1] in _FULL_WIDTH:
        if stop == "．" and text[start - 1 : start].isdigit() and letter.isdigit():
            return False
        return not (end["closers"] and _QUOTING.match(text, end.end()))
    if not end["space"] or not letter.isalnum() or text[end.end()] in ".,;":
        return False
    # "Oh dear!" said Alice. In a text without capitals, go by the closing quotation mark.
    if letter.islower() and (is_cased or (end["closers"] and stop != ".")):
        return False
    if stop != "." or end["closers"]:
        return not (end["closers"] and stop != "." and _SPEAKER.match(text, end.end()))
    if _ORDINAL.match(text, 0, start) or _VERSE.match(text, end.end()):
        return False
    last_word = _LAST_WORD.match(text, 0, start)
    word = last_word[0].lstrip("'’") if last_word else ""
    before_number = word.lower() in _NUMBER_ABBREVIATIONS and letter.isdigit()
    if before_number or word.lower() in _ABBREVIATIONS:
        return False
    if word.isdigit():  # "3." at the start of a line numbers a list item.
        return bool(text[max(start - len(word) - 8, 0) : start - len(word)].split("\n")[-1].strip())
    if word == "I" or (len(word) == 1 and word.islower() and (is_cased or word == "i")):
        return not _INITIAL.match(text, end.end())  # as in "z. B."
    if word.lower() in ("a.m", "p.m") and is_cased:
        return letter.isupper() and not _TIME_GOES_ON.match(text, end.end())
    if "." in word and word.lower() not in ("e.g", "i.e") and _OPENER.match(text, end.end()):
        return True
    initial = len(word) == 1 and (word.isupper() or not is_cased) and word.upper() != word.lower()
    return not (initial or regex.fullmatch(r"(?:\p{L}\.)+\p{L}", word))
