"""Text that Word keeps in a field's instruction or in a symbol font, in .docx and RTF alike."""

import re
import string

# Adobe's Symbol font draws Greek letters for the codes of the Latin ones.
_GREEK = "αβχδεφγηιϕκλμνοπθρστυϖωξψζΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ"
_SYMBOL_FONT = {
    **{ord(same): same for same in " !#%&()+,./0123456789:;<=>?[]_{|}"},
    **dict(zip(map(ord, string.ascii_letters), _GREEK, strict=True)),
    **dict(
        zip(b"-\xa2\xa3\xac\xae\xb0\xb1\xb2\xb3\xb4\xb7\xb9\xbc\xbe", "−′≤←→°±″≥×•≠…—", strict=True)
    ),
}
# Before it had ruby, Word overstruck a word with its raised reading: EQ \o\ad(\s\up 9(みなと),港)
_RUBY = r"(?i)\\o(?:\s*\\a[a-z])?\s*\(\s*\\s\s*\\(?:up|do)\s*\d*\s*\([^()]*\)\s*[,;](?!\s*\\)(.*)\)"


def symbol(code: int, font: str) -> str:
    """The character that a code stands for in a font. Empty for a picture, as in Wingdings."""
    if font.strip().lower() == "symbol":
        return _SYMBOL_FONT.get(code & 0xFF, "")
    is_picture = "dings" in font.lower() or 0xD800 <= code <= 0xF8FF
    return "" if is_picture or not 0x20 <= code <= 0x10FFFF else chr(code)


def field_text(instruction: str) -> tuple[str, bool]:
    """What a field with no stored result shows, and whether a ruby reading was left out of that."""
    kind, _, rest = instruction.strip()[:2000].partition(" ")
    match kind.upper():
        case "EQ" if ruby := re.search(_RUBY, rest):
            return ruby[1], True
        case "EQ":  # an enclosed character, or two small lines in one
            arguments = re.sub(r"\\[a-zA-Z]+\s*-?\d*", "", rest.partition("(")[2])
            return re.sub(r"[(),;○□△◇]", "", arguments).strip(), False
        case "SYMBOL" if code := re.match(r"\s*(0[xX][\da-fA-F]{1,6}|\d{1,7})", rest):
            font = re.search(r'\\f\s*"([^"]*)"', rest)
            number = int(code[1], 16 if "x" in code[1].lower() else 10)
            return symbol(number, font[1] if font else ""), False
        case "MACROBUTTON" | "GOTOBUTTON":
            return rest.strip().partition(" ")[2].strip(), False
    return "", False
