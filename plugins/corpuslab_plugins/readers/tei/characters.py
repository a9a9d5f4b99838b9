"""The characters that a TEI header declares in <charDecl>, for <g> to refer to."""

import re

from corpuslab_plugins.readers.flow import PRIVATE_USE
from corpuslab_plugins.readers.markup import Element, attributes_of, plain_text

_PREFERRED_MAPPINGS = ("unicode", "exact", "normal_unicode", "standard", "standardized")


def declared_characters(root: Element) -> dict[str, str]:
    """For each id of a <char> or <glyph>: its text in standard Unicode, if the header gives one."""
    characters = {}
    for char in root.iter("{*}char", "{*}glyph"):
        texts = [_code_points(plain_text(each)) for each in sorted(_mappings(char), key=_rank)]
        for prop in char.iterfind("{*}charProp"):  # CBETA's stand-in for a character Unicode lacks
            if plain_text(prop.find("{*}localName")) == "normalized form":
                texts.append(plain_text(prop.find("{*}value")))
        for prop in char.iterfind("{*}localProp[@name='normalized form']"):
            texts.append(prop.get("value", ""))
        if text := next((each for each in texts if each and not re.search(PRIVATE_USE, each)), ""):
            characters[attributes_of(char).get("id", "")] = text
    return characters


def _mappings(char: Element) -> list[Element]:
    return [each for each in char.iterfind("{*}mapping") if each.get("type", "").lower() != "pua"]


def _rank(mapping: Element) -> int:
    kind = mapping.get("type", "").lower()
    return (*_PREFERRED_MAPPINGS, kind).index(kind)


def _code_points(text: str) -> str:
    """Decode "U+20BB7". Other text stands for itself."""
    if not re.fullmatch(r"(?:U\+[\dA-Fa-f]{4,5}[ +]?)+", text):
        return text
    codes = [int(digits, 16) for digits in re.findall(r"U\+(\w+)", text)]
    return "".join(chr(code) for code in codes if code >= 0x20 and not 0xD800 <= code <= 0xDFFF)
