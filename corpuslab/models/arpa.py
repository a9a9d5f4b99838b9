"""ARPA parts its symbols with white space, so white space in a symbol needs a spelling.

A model as an ARPA file.

The sections of an ARPA file, as arrays.

A model from an ARPA file that any tool wrote.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any, BinaryIO

import numpy as np
import regex
from numpy.typing import NDArray

from corpuslab.counts.lookup import find_sorted
from corpuslab.models.contexts import distribution
from corpuslab.models.lexicon import MARKERS, Lexicon
from corpuslab.models.model import Level, Model
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers, chunks, previous
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.texts.text import END, START, UNKNOWN, Text, Vocabulary

SPACE = "<space>"
_SPACES_OF_OTHERS = ("<sp>", "\u2581", "\u2423")
_MARKERS = {"<s>": START, "</s>": END, "<unk>": UNKNOWN}
_UNWRITABLE = re.compile(r"[\s\0-\x1f]|<(?=U\+|space>|UNK>)")
_WRITTEN_OUT = re.compile(r"<U\+([0-9A-F]{4})>|<space>")
_ESCAPED_MARKER = re.compile(r"\\+(?:</?s>|<unk>)")


def spellings(vocabulary: Vocabulary) -> list[str]:
    def written_out(match: re.Match[str]) -> str:
        return SPACE if match[0] == " " else f"<U+{ord(match[0]):04X}>"

    escaped = vocabulary.escape(list(vocabulary.symbols))
    return [_UNWRITABLE.sub(written_out, symbol) for symbol in escaped]


def unit_of(spelt: Sequence[str]) -> str:
    """Words, unless each symbol is one character or a marker."""
    ordinary = (each for each in parse_symbols(spelt, "word") if not re.fullmatch(r"\n?<.+>", each))
    return "char" if all(regex.fullmatch(r"\X", each) for each in ordinary) else "word"


def parse_symbols(spelt: Sequence[str], unit: str) -> list[str]:
    special = dict(_MARKERS)
    if "<unk>" not in spelt:
        special["<UNK>"] = UNKNOWN
    if unit == "char" and SPACE not in spelt:
        special |= dict.fromkeys([s for s in _SPACES_OF_OTHERS if s in spelt][:1], " ")

    def symbol(each: str) -> str:
        if _ESCAPED_MARKER.fullmatch(each):
            return each[1:]
        return _WRITTEN_OUT.sub(lambda match: chr(int(match[1] or "20", 16)), each)

    return [special.get(each) or (symbol(each) if "<" in each else each) for each in spelt]


ZERO = -99.0
"""ARPA's stand-in for the logarithm of 0."""


def write(model: Model, stream: BinaryIO) -> None:
    levels = list(_flattened(model)) if model.flat and model.order > 1 else model.levels
    words = np.array(spellings(model.lexicon.vocabulary), object)
    sizes = "".join(f"ngram {n}={len(level.keys)}\n" for n, level in enumerate(levels, 1))
    stream.write(f"\\data\\\n{sizes}".encode())
    for order, level in enumerate(levels, 1):
        stream.write(f"\n\\{order}-grams:\n".encode())
        line = "{:.9g}\t" + " ".join(["{}"] * order) + "\t{:.9g}" * (order < len(levels)) + "\n"
        for piece in progress.track(list(chunks(len(level.keys))), f"Writing the {order}-grams"):
            ids, columns = np.arange(piece.start, piece.stop), list[list[str]]()
            for each in reversed(levels[:order]):
                ids, symbols = np.divmod(each.keys[ids], len(words))
                columns.insert(0, words[symbols].tolist())
            weights = [_logs(above.backoff[piece]) for above in levels[order : order + 1]]
            lines = map(line.format, _logs(level.probability[piece]), *columns, *weights)
            stream.write("".join(lines).encode())
    stream.write(b"\n\\end\\\n")


def _logs(values: Floats) -> list[float]:
    logs = np.log10(values, out=np.full(len(values), ZERO), where=values > 0)
    # Rounding must not leave a certainty above 1, which KenLM refuses.
    rounded: list[float] = np.where(np.abs(logs) < 1e-12, 0.0, logs).tolist()
    return rounded


def _flattened(model: Model) -> Iterator[Level]:
    """The same figures in a model that does back off: to lower orders that are all uniform.

    Only the longest contexts, and those that start with <s>, are ever a line's whole context.
    """
    lexicon = model.lexicon
    if lexicon.start is None:
        raise UsageError(
            "Without <s>, ARPA cannot express a model that uses no lower order. "
            "Drop --boundaries, or save it under a name that does not end in .arpa."
        )
    unseen = (not model.unseen_is_zero) / lexicon.size
    opens_line = model.levels[0].keys == lexicon.start
    yield Level(model.levels[0].keys, unseen * ~opens_line, np.ones(1))
    for level in model.levels[1:-1]:
        backoff = np.where(opens_line, level.backoff, 1)
        opens_line = opens_line[level.keys // len(lexicon)]
        yield Level(level.keys, np.where(opens_line, level.probability, unseen), backoff)
    yield model.levels[-1]


_IS_BLANK = np.isin(np.arange(256), list(b" \t\n\r\v\f"))
_HEADING = re.compile(rb"\n[ \t]*\\(data\\|end\\|\d{1,3}-grams:)[ \t]*(?=\n)")
_HIGHEST_ORDER = 32


@dataclass(frozen=True)
class Section:
    words: NDArray[Any]  # (n-grams, order) bytes
    probability: Floats
    backoff: Floats
    lines: Integers  # of the file


def malformed(fault: str) -> InputError:
    return InputError(f"it is a malformed ARPA file: {fault}. Mend it, or export it again.")


def sections(text: str) -> list[Section]:
    data = f"\n{text}\n".encode()
    headings = list(_HEADING.finditer(data))
    names = [heading[1].decode() for heading in headings]
    if names[:1] != ["data\\"]:
        raise InputError(
            "it is no model: neither corpuslab's own nor an ARPA file, which has a line \\data\\. "
            "To train on a text, use --train."
        )
    if "end\\" not in names:
        raise malformed("it has no \\end\\, so it may be cut short")
    declared = re.findall(
        rb"ngram\s+(\d{1,3})\s*=\s*(\d{1,18})", data[headings[0].end() : headings[1].start()]
    )
    orders = range(1, len(declared) + 1)
    if not 0 < len(orders) <= _HIGHEST_ORDER or [int(n) for n, _ in declared] != list(orders):
        raise malformed(
            f"\\data\\ must give the size of each order, from 1 to {_HIGHEST_ORDER} at most"
        )
    if names[1 : names.index("end\\")] != [f"{order}-grams:" for order in orders]:
        raise malformed(f"its sections are not those of the {len(orders)} orders in \\data\\")
    found = []
    for order in progress.track(orders, "Reading the model"):
        start, stop = headings[order].end(), headings[order + 1].start()
        found.append(_section(data[start:stop], order, data.count(b"\n", 0, start)))
        if len(found[-1].lines) != (size := int(declared[order - 1][1])):
            raise malformed(f"it declares {size:,} {order}-grams but has {len(found[-1].lines):,}")
    return found


def _section(data: bytes, order: int, first_line: int) -> Section:
    codes = np.frombuffer(data, np.uint8)
    filled = ~_IS_BLANK[codes]
    field_starts = np.flatnonzero(filled & ~previous(filled))
    # For each line after the heading: the index of its first field, and its number of fields.
    firsts = np.searchsorted(field_starts, np.flatnonzero(codes == ord("\n")))
    widths = np.diff(firsts, append=len(field_starts))
    lines = np.flatnonzero(widths)
    firsts, widths, lines = firsts[lines], widths[lines], lines + first_line + 1
    if (wrong := (widths <= order) | (widths > order + 2)).any():
        raise malformed(f"line {lines[wrong][0]} is not a log probability and a {order}-gram")
    fields = np.array(data.split(), object)
    weighted, backoff = widths == order + 2, np.ones(len(lines))
    backoff[weighted] = _powers(fields[firsts[weighted] + order + 1], lines[weighted], 99)
    words = fields[firsts[:, None] + np.arange(1, order + 1)]
    return Section(words, _powers(fields[firsts], lines, 1e-4), backoff, lines)


def _powers(fields: NDArray[Any], lines: Integers, highest: float) -> Floats:
    try:
        logs = np.fromiter(map(float, fields), float, len(fields))
    except ValueError:
        logs = np.fromiter(map(_number, fields), float, len(fields))
    if not (sound := logs <= highest).all():
        shown = fields[~sound][0].decode()[:30]
        raise malformed(
            f"in line {lines[~sound][0]}, '{shown}' is not the logarithm that must be there"
        )
    return np.where(logs <= ZERO, 0, 10**logs)


def _number(field: bytes) -> float:
    try:
        return float(field)
    except ValueError:
        return np.nan


def read(text: str, unit: str | None = None) -> Model:
    """`unit` is what its symbols are taken for if they could be characters."""
    found = sections(text)
    words = found[0].words[:, 0].tolist()
    spelt = [word.decode() for word in words]
    unit = "word" if unit == "word" else unit_of(spelt)
    symbols = parse_symbols(spelt, unit)
    lexicon = _lexicon(symbols, unit)
    ids = dict(zip(words, lexicon.vocabulary.ids_of(symbols).tolist(), strict=True))
    return Model(lexicon, _levels(lexicon, found, [_as_ids(each, ids) for each in found]))


def exceeds_one(model: Model) -> bool:
    """Whether it gives away more than it has, at order 1 or after the likeliest symbols."""
    likeliest = np.argsort(model.levels[0].probability)[-20:].tolist()
    contexts = [[], *([symbol] for symbol in likeliest)]
    return any(distribution(model, context)[:-1].sum() > 1.01 for context in contexts)


def _lexicon(symbols: Sequence[str], unit: str) -> Lexicon:
    if START in symbols and END not in symbols:
        raise malformed("it has <s> but no </s>")
    boundaries = "both" if START in symbols else "end" if END in symbols else "none"
    ordinary = sorted(set(symbols) - set(MARKERS["both"]))
    if not ordinary:
        raise malformed("it has no symbols")
    vocabulary = Vocabulary((*ordinary, *MARKERS[boundaries]), unit)
    return Lexicon(vocabulary, boundaries, len(symbols) - (START in symbols), 0)


def _as_ids(section: Section, ids: dict[bytes, int]) -> Integers:
    words = section.words.ravel()
    found = np.fromiter(map(ids.get, words, repeat(-1)), np.int64, len(words))
    if (missing := np.flatnonzero(found < 0)).size:
        line, word = section.lines[missing[0] // section.words.shape[1]], words[missing[0]]
        raise malformed(f"'{word.decode()[:30]}' in line {line} is not among its 1-grams")
    return found.reshape(section.words.shape)


def _levels(lexicon: Lexicon, found: Sequence[Section], rows: Sequence[Integers]) -> list[Level]:
    size, levels, backoff = len(lexicon), list[Level](), np.ones(1)
    # For the n-grams of each order, the id of as much of their start as has been placed.
    prefixes: list[Integers] = [np.zeros(len(each), np.int64) for each in rows]
    for depth, section in enumerate(found):
        wanted = [
            ids * size + each[:, depth] for ids, each in zip(prefixes, rows[depth:], strict=True)
        ]
        # Pruning tools may drop an n-gram and keep a longer one that starts with it.
        keys = _distinct(np.concatenate(wanted)) if depth else np.arange(size)
        own, *prefixes = (find_sorted(keys, each)[0] for each in wanted)
        if (twice := np.bincount(own, minlength=len(keys))[own] > 1).any():
            raise malformed(f"line {section.lines[twice][-1]} repeats an earlier {depth + 1}-gram")
        probability = np.zeros(len(keys))
        if depth and len(own) < len(keys):
            unlisted = np.delete(np.arange(len(keys)), own)
            probability[unlisted] = _backed_off(Model(lexicon, levels), keys[unlisted], backoff)
        probability[own] = section.probability
        if not depth and lexicon.start is not None:
            probability[lexicon.start] = 0  # Some write 1 for it.
        levels.append(Level(keys, probability, backoff))
        backoff = np.ones(len(keys))
        backoff[own] = section.backoff
    return levels


def _distinct(keys: Integers) -> Integers:
    keys.sort()
    return keys[np.diff(keys, prepend=-1) > 0]


def _backed_off(lower: Model, keys: Integers, backoff: Floats) -> Floats:
    size, order = len(lower.lexicon), lower.order
    contexts, last = np.divmod(keys, size)
    ids, suffix = contexts, [last]
    for level in reversed(lower.levels[1:]):
        ids, symbols = np.divmod(level.keys[ids], size)
        suffix.insert(0, symbols)
    lines = np.arange(len(keys) + 1) * order
    text = Text(lower.lexicon.vocabulary, np.stack(suffix, 1).ravel(), lines)
    return backoff[contexts] * lower.probabilities(text)[order - 1 :: order]
