"""A second implementation, with strings and Counters, for the tests to hold the real one to."""

import re
import unicodedata
from collections import Counter

import regex
from hypothesis import strategies as st

# Characters that make trouble, dense enough that they meet each other.
AWKWARD = (
    "abAB  \t\n\n\r.-'’“<>/s\\eİΣσJ\u030c\u0301\u0323\u00ad\u200b\u200c\u200d\ufeff\u00a0\u2028"
    "\u3000\u0600か\u3099ｶﾞ\ufa19\u795e\U000e0100क\u094dष\u093f\u1100\u1161\u11a8가"
    "👩👧🇯🇵\ufe0f"
)
unicode_texts = st.one_of(
    st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0\x1b"), max_size=40),
    st.text(AWKWARD, max_size=60),
).map(lambda text: f"plain words first\n{text}")
small_texts = st.lists(st.text("abc ", max_size=14), max_size=7).map(
    lambda lines: "\n".join([*lines, "abca b c a"])
)


def nfc(text):
    keep = "\uf900-\ufaff\U0002f800-\U0002fa1f"
    return re.sub(f"[^{keep}]+", lambda match: unicodedata.normalize("NFC", match[0]), text)


def lines(text, unit="char", raw=False, keep_case=False):
    """Each line as a list of symbols."""
    found = []
    for line in re.split("\r\n|\r|\n", text):
        if raw:
            found.append(list(line) if unit == "char" else line.split())
            continue
        line = re.sub("[\ufeff\u00ad\u200b\u2060]", "", line if keep_case else line.lower())
        line = nfc(line) if keep_case else nfc(nfc(line).replace("i\u0307", "i"))
        line = " ".join(re.sub("[“”„‟]", '"', re.sub("[‘’‚‛]", "'", line)).split())
        found.append(regex.findall(r"\X", line) if unit == "char" else words(line))
    return [symbols for symbols in found if symbols]


def words(line):
    letter = r"[\p{L}\p{M}\p{N}]"
    return regex.findall(rf"{letter}+(?:(?:['\-‐‑]|[\u200c\u200d]+){letter}+)*", line)


def ngrams(symbol_lines, order, boundaries="none"):
    """Counts of tuples. The markers are None and Ellipsis, which no text can spell."""
    counts = Counter()
    for line in symbol_lines:
        line = [None] * (boundaries == "both") + line + [...] * (boundaries != "none")
        counts.update(tuple(line[i : i + order]) for i in range(len(line) - order + 1))
    return counts


def spelt(ngram, unit="char"):
    markers = {None: "<s>", ...: "</s>"}
    if unit == "word":
        escaped = (
            re.sub(r"^\\*(</?s>|<unk>)\Z", r"\\\g<0>", w) if w not in markers else markers[w]
            for w in ngram
        )
        return " ".join(escaped)
    text = "".join(symbol for symbol in ngram if symbol not in markers)
    text = re.sub("</?s>|<unk>", r"\\\g<0>", text)
    return "<s>" * (ngram[0] is None) + text + "</s>" * (ngram[-1] is ...)
