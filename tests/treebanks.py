"""Reads a treebank naively, and scores corpuslab's words and lemmas against it."""

import unicodedata
from collections import Counter, namedtuple
from pathlib import Path

import corpuslab

Token = namedtuple("Token", "form lemma pos")


def sentences(path):
    """Each sentence's plain text and its words as written. A multiword token's parts are joined."""
    for block in Path(path).read_text("utf-8").strip().split("\n\n"):
        lines = block.split("\n")
        text = next(line for line in lines if line.startswith("# text = "))[len("# text = ") :]
        rows = [line.split("\t") for line in lines if not line.startswith("#")]
        rows, tokens = [row for row in rows if "." not in row[0]], []
        while rows:
            first, _, last = rows[0][0].partition("-")
            size = int(last) - int(first) + 1 if last else 0
            parts = rows[1 : size + 1] or rows[:1]
            lemma, pos = ("+".join(part[column] for part in parts) for column in (2, 3))
            tokens.append(Token(_spelt(rows[0][1]), _spelt(lemma), pos))
            rows = rows[size + 1 :]
        yield text, [token for token in tokens if any(map(str.isalnum, token.form))]


def _spelt(word):
    word = unicodedata.normalize("NFC", word.lower())
    return word.replace("’", "'").replace("‘", "'").replace(" ", "_")


def lines(path, **options):
    table = corpuslab.text(path, unit="word", **options).tables["lines"]
    return [line.split(" ") for line in table["text"]]


def scores(treebank, scratch, **options):
    """From the plain text: the F of the words, and the share of right lemmas among those found."""
    gold = [(text, tokens) for text, tokens in sentences(treebank) if tokens]
    Path(scratch).write_text("\n".join(text for text, _ in gold), "utf-8")
    forms = lines(scratch, split="line", **options)
    try:
        lemmas = lines(scratch, split="line", layer="lemma", **options)
    except corpuslab.InputError:
        lemmas = forms
    shared = right = 0
    for (_, tokens), words, found in zip(gold, forms, lemmas, strict=True):
        shared += (Counter(token.form for token in tokens) & Counter(words)).total()
        pairs = Counter(zip(words, found, strict=True))
        right += (Counter(token[:2] for token in tokens) & pairs).total()
    total = sum(len(tokens) for _, tokens in gold) + sum(map(len, forms))
    return 2 * shared / total, right / shared
