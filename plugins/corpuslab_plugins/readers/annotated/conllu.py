"""CoNLL-U, the format of Universal Dependencies, and CoNLL-X before it: a token on each line."""

import re
from collections.abc import Iterator
from functools import cache

from corpuslab.hookspecs import UNIVERSAL_TAGS, Annotation, Document, InputError, Reader, Source
from corpuslab_plugins.readers.annotated.sentences import Sentences

_COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_FIRST_TOKEN = r"(?:#.*\n|[ \t]*\n)*+(?:1|1-\d+|0\.1)(?:\t[^\t\n]+){9}[ \t]*(?:\n|\Z)"
_ID = r"(\d{1,9})(?:-(\d{1,9})|(\.\d+))?"  # a word, a multiword token's range, or an empty node
_Row = tuple[int, list[str]]  # a line's number, and its cells


def claims(source: Source) -> int:
    head = source.text[:20_000]
    if source.suffix in (".conllu", ".conllup") or head.startswith("# global.columns"):
        return 85  # confidence, from 0 to 100
    return 85 if "\t" in head and re.match(_FIRST_TOKEN, head) else 0


def read(source: Source) -> list[Document]:
    declared = re.match(r"# global\.columns *=(.*)", source.text)
    columns = declared[1].split() if declared else list(_COLUMNS)
    if "FORM" not in columns:
        raise InputError("it has no FORM column, and so no text. Give the treebank with its words.")
    # Older treebanks do not record spaces, so there the punctuation decides.
    records_spaces = "MISC" in columns and ("SpaceAfter=" in source.text or "# text" in source.text)
    documents, annotate = [Sentences({})], cache(_annotation)
    wanted = [columns.index(name) if name in columns else -1 for name in ("LEMMA", "UPOS", "XPOS")]
    for number, (comments, rows) in enumerate(_sentences(source.text, len(columns)), 1):
        if opening := [value for key, value in comments.items() if key.startswith("newdoc")]:
            meta = {k[6:]: value for k, value in comments.items() if k.startswith("meta::")}
            documents.append(Sentences({"id": opening[0], **meta}))
        if "newpar" in comments or "newpar id" in comments:
            documents[-1].end_paragraph()
        words = [annotate(*(cells[i] if i >= 0 else "_" for i in wanted)) for _, cells in rows]
        tokens = [(index, [index]) for index in range(len(rows))]
        tokens = _tokens(rows, columns.index("ID")) if "ID" in columns else tokens
        form, misc = columns.index("FORM"), columns.index("MISC") if records_spaces else None
        written = [rows[index] for index, _ in tokens]
        documents[-1].add(
            [cells[form] for _, cells in written],
            [line for line, _ in written],
            [
                Annotation.joined([words[i] for i in parts]) if parts[1:] else words[parts[0]]
                for _, parts in tokens
            ],
            comments.get("sent_id") or f"sentence {number}",
            [] if misc is None else ["SpaceAfter=No" not in cells[misc] for _, cells in written],
        )
    return [sentences.document() for sentences in documents]


def _sentences(text: str, width: int) -> Iterator[tuple[dict[str, str], list[_Row]]]:
    """Yield each sentence's comments, such as `sent_id`, and its rows."""
    comments: dict[str, str] = {}
    rows: list[_Row] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        is_comment = line.startswith("#") and line.count("\t") != width - 1
        # A sentence may lack its blank line. But a range such as 1-2 comes before word 1.
        is_first = line.startswith("1\t") and rows and not rows[-1][1][0].startswith(("1-", "0."))
        if rows and (is_comment or is_first or not line.strip()):
            yield comments, rows
            comments, rows = {}, []
        if is_comment:
            key, _, value = line[1:].partition("=")
            comments[key.strip()] = value.strip()
        elif line.strip():
            cells = line.strip().split("\t") if "\t" in line else line.split()
            if len(cells) != width:
                raise InputError(
                    f"line {number} has {len(cells)} columns, where CoNLL-U has {width}. "
                    "Mend that line, or get a whole copy."
                )
            rows.append((number, cells))


def _tokens(rows: list[_Row], id_column: int) -> list[tuple[int, list[int]]]:
    """For each token as it is written, such as "della": its row, and those of its words, di la."""
    tokens: list[tuple[int, list[int]]] = []
    covered, parse = 0, re.compile(_ID).fullmatch
    for index, (number, cells) in enumerate(rows):
        if not (token_id := parse(cells[id_column])):
            raise InputError(f"line {number} does not start with a word's number. Mend that line.")
        if token_id[3] or not int(token_id[1]):
            continue
        if int(token_id[1]) > covered:
            covered = int(token_id[2] or 0)
            tokens.append((index, [] if covered else [index]))
        else:
            tokens[-1][1].append(index)
    return [(index, words or [index]) for index, words in tokens]


def _annotation(lemma: str, upos: str, xpos: str) -> Annotation:
    lemma, upos, xpos = ("" if cell == "_" else cell for cell in (lemma, upos, xpos))
    return Annotation(lemma, upos or xpos, upos if upos in UNIVERSAL_TAGS else "", xpos)


_SUMMARY = "A treebank in CoNLL-U: its sentences as they are written."
READER = Reader(name="conllu", summary=_SUMMARY, claims=claims, read=read)
