"""Text in which each word carries its tag, as word/TAG or word_TAG, perhaps with a lemma too."""

import re
from collections import Counter

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers.annotated.sentences import Sentences, annotator

_SEPARATORS = "/_|"
_TAG = r"[^\W\d_][\w$+*:.,%@-]{0,19}|[^\w\s]{1,4}(?:-?\w{1,4}-?)?|\$.{0,4}"
# SGML tags, the brackets of chunks, and the sentence ids of the People's Daily corpus
_NOT_TOKENS = (
    r"</?[A-Za-z][^<>\n]{0,200}>(?![/_|])|(?<!\S)(?:[\[\]^]|={5,}|\d{8}(?:-\d+){3}/m)(?!\S)"
)


def claims(source: Source) -> int:
    head = source.text[:3000]
    if max(map(head.count, _SEPARATORS)) < max(len(head) / 40, 3):
        return 0  # confidence, from 0 to 100
    tokens, layout = _tokens(head), _layout(head)
    if layout is None or len(tokens) < 1.5 * len(list(filter(str.strip, head.split("\n")))):
        return 0  # One token on each line is a word list, such as hunspell's.
    splits = [token.rsplit(*layout) for token in tokens]
    tags = [parts[1] for parts in splits if len(parts) > 1 and re.fullmatch(_TAG, parts[1])]
    # Tags are few, or else are codes in capitals or for punctuation: not the "or" of "and/or".
    has_punctuation = any(len(parts[0]) == 1 and not parts[0].isalnum() for parts in splits)
    in_capitals = sum(map(str.isupper, tags)) >= 0.7 * len(tags)
    are_codes = len(set(tags)) <= len(tags) / 2 or has_punctuation or in_capitals
    return 70 if len(tags) >= 0.85 * len(tokens) and are_codes else 0


def read(source: Source) -> list[Document]:
    if (layout := _layout(source.text[:3000])) is None:
        raise InputError("its words have no tags, as in word/TAG. Drop --reader, or name another.")
    annotate = annotator(token.rsplit(*layout) for token in _tokens(source.text[:20_000]))
    sentences, count, untagged = Sentences({}), 0, []
    for number, line in enumerate(source.text.split("\n"), 1):
        if not (tokens := _tokens(line)):
            sentences.end_paragraph()
        splits = [token.rsplit(*layout) for token in tokens]
        forms = [parts[0].replace("\\/", "/") or layout[0] for parts in splits]
        annotations = [annotate(tuple(parts[1:])) for parts in splits]
        sentences.add(forms, [number] * len(forms), annotations, "")
        tagged = sum(layout[0] in token for token in tokens)
        count += tagged
        untagged += [number] * (tagged < len(tokens))
    source.removed("tag", count)
    if untagged:
        source.warn(f"line {untagged[0]:,} has a word with no tag, which was counted as it stands.")
    return [sentences.document()]


def _tokens(text: str) -> list[str]:
    return re.sub(_NOT_TOKENS, " ", text).split()


def _layout(sample: str) -> tuple[str, int] | None:
    """The separator, and how many of it most tokens have."""
    counts = Counter(
        (s, token.count(s)) for token in _tokens(sample) for s in _SEPARATORS if s in token
    )
    return counts.most_common(1)[0][0] if counts else None


_SUMMARY = "Tagged text, as in word/TAG or word_TAG: its words, without their tags."
READER = Reader(name="word-tag", summary=_SUMMARY, claims=claims, read=read)
