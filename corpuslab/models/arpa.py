"""Reading and writing ARPA files, the text format of n-gram models that other tools share.

ARPA separates symbols with white space, so a space is written as <space>, and other white space and
control characters as <U+XXXX>.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any, BinaryIO

import numpy as np
import regex
from numpy.typing import NDArray

from corpuslab.counts.matching import find_sorted
from corpuslab.models.lexicon import MARKERS, Lexicon
from corpuslab.models.model import Level, Model, distribution
from corpuslab.runtime import progress
from corpuslab.runtime.arrays import Floats, Integers, chunks, previous, run_starts
from corpuslab.runtime.errors import InputError, UsageError
from corpuslab.texts.text import END, START, UNKNOWN, Text, Vocabulary

_LOG_ZERO = -99.0  # ARPA's stand-in for the logarithm of 0
_SPACE = "<space>"
_OTHER_SPACES = ("<sp>", "\u2581", "\u2423")  # how other tools write a space
_MARKERS = {"<s>": START, "</s>": END, "<unk>": UNKNOWN}
_UNWRITABLE = re.compile(r"[\s\0-\x1f]|<(?=U\+|space>|UNK>)")
_ESCAPED_CHARACTER = re.compile(r"<U\+([0-9A-F]{4})>|<space>")
_ESCAPED_MARKER = re.compile(r"\\+(?:</?s>|<unk>)")
_IS_BLANK = np.isin(np.arange(256), list(b" \t\n\r"))  # KenLM lets a word have a form feed.
_HEADING = re.compile(rb"\n[ \t]*\\(data\\|end\\|\d{1,3}-grams:)[ \t]*(?=\n)")
_MAX_ORDER = 32


def read(text: str, unit: str | None = None) -> Model:
    """Parse an ARPA file. Single characters count as words only if `unit` is "word"."""
    sections = _parse_sections(text)
    words = sections[0].words[:, 0].tolist()
    spellings = [word.decode() for word in words]
    unit = "word" if unit == "word" else _guess_unit(spellings)
    symbols = _unescape_symbols(spellings, unit)
    lexicon = _lexicon(symbols, unit)
    ids = dict(zip(words, lexicon.vocabulary.ids_of(symbols).tolist(), strict=True))
    return Model(lexicon, _levels(lexicon, sections, [_as_ids(s, ids) for s in sections]))


def write(model: Model, stream: BinaryIO) -> None:
    levels = list(_as_backoff_levels(model)) if model.flat and model.order > 1 else model.levels
    words = np.array(_escape_symbols(model.lexicon.vocabulary), object)
    sizes = "".join(f"ngram {n}={len(level.keys)}\n" for n, level in enumerate(levels, 1))
    stream.write(f"\\data\\\n{sizes}".encode())
    for order, level in enumerate(levels, 1):
        stream.write(f"\n\\{order}-grams:\n".encode())
        ending = "\t{:.9g}\n" if order < len(levels) else "\n"  # with a back-off weight, or not
        line = "{:.9g}\t" + " ".join(["{}"] * order) + ending
        for piece in progress.track(list(chunks(len(level.keys))), f"Writing the {order}-grams"):
            ids, columns = np.arange(piece.start, piece.stop), list[list[str]]()
            for lower in reversed(levels[:order]):
                ids, symbols = np.divmod(lower.keys[ids], len(words))
                columns.insert(0, words[symbols].tolist())
            weights = [_logs(above.backoff[piece]) for above in levels[order : order + 1]]
            lines = map(line.format, _logs(level.probability[piece]), *columns, *weights)
            stream.write("".join(lines).encode())
    stream.write(b"\n\\end\\\n")


def exceeds_one(model: Model) -> bool:
    """Whether the probabilities sum to more than 1, at order 1 or after the likeliest symbols."""
    likeliest = np.argsort(model.levels[0].probability)[-20:].tolist()
    contexts = [[], *([symbol] for symbol in likeliest)]
    return any(distribution(model, context)[:-1].sum() > 1.01 for context in contexts)


def _escape_symbols(vocabulary: Vocabulary) -> list[str]:
    def escape(match: re.Match[str]) -> str:
        return _SPACE if match[0] == " " else f"<U+{ord(match[0]):04X}>"

    escaped = vocabulary.escape(list(vocabulary.symbols))
    return [_UNWRITABLE.sub(escape, symbol) for symbol in escaped]


def _unescape_symbols(spellings: Sequence[str], unit: str) -> list[str]:
    """Undo `_escape_symbols`, and recognise other tools' spellings of a space and of <unk>."""
    special_symbols = dict(_MARKERS)
    if "<unk>" not in spellings:
        special_symbols["<UNK>"] = UNKNOWN
    if unit == "char" and _SPACE not in spellings:
        special_symbols |= dict.fromkeys([s for s in _OTHER_SPACES if s in spellings][:1], " ")

    def symbol(word: str) -> str:
        if _ESCAPED_MARKER.fullmatch(word):
            return word[1:]
        return _ESCAPED_CHARACTER.sub(lambda match: chr(int(match[1] or "20", 16)), word)

    return [special_symbols.get(s) or (symbol(s) if "<" in s else s) for s in spellings]


def _guess_unit(spellings: Sequence[str]) -> str:
    ordinary = (s for s in _unescape_symbols(spellings, "word") if not re.fullmatch(r"\n?<.+>", s))
    return "char" if all(regex.fullmatch(r"\X", s) for s in ordinary) else "word"


def _logs(values: Floats) -> list[float]:
    logs = np.log10(values, out=np.full(len(values), _LOG_ZERO), where=values > 0)
    # Rounding must not leave a certainty above 1, which KenLM refuses.
    rounded: list[float] = np.where(np.abs(logs) < 1e-12, 0.0, logs).tolist()
    return rounded


def _as_backoff_levels(model: Model) -> Iterator[Level]:
    """Express a flat model (one with no lower orders) as a back-off model with uniform ones.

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


@dataclass(frozen=True)
class Section:
    """The n-grams of one order, as parsed from the file."""

    words: NDArray[Any]  # each word as bytes, with shape (n-grams, order)
    probability: Floats
    backoff: Floats
    lines: Integers  # each n-gram's line number in the file


def _malformed(fault: str) -> InputError:
    return InputError(f"it is a malformed ARPA file: {fault}. Mend it, or export it again.")


def _parse_sections(text: str) -> list[Section]:
    data = f"\n{text}\n".encode()
    headings = list(_HEADING.finditer(data))
    names = [heading[1].decode() for heading in headings]
    if names[:1] != ["data\\"]:
        raise InputError(
            "it is not a model: neither corpuslab's own nor an ARPA file, which has a line "
            "\\data\\. To train on a text, use --train."
        )
    if "end\\" not in names:
        raise _malformed("it has no \\end\\, so it may be cut short")
    header = data[headings[0].end() : headings[1].start()]
    declared = re.findall(rb"ngram\s+(\d{1,3})\s*=\s*(\d{1,18})", header)
    orders = range(1, len(declared) + 1)
    if not 0 < len(orders) <= _MAX_ORDER or [int(n) for n, _ in declared] != list(orders):
        raise _malformed(f"\\data\\ must give each order's size, from 1 to at most {_MAX_ORDER}")
    if names[1 : names.index("end\\")] != [f"{order}-grams:" for order in orders]:
        raise _malformed(f"its sections are not those of the {len(orders)} orders in \\data\\")
    sections = []
    for order in progress.track(orders, "Reading the model"):
        start, stop = headings[order].end(), headings[order + 1].start()
        sections.append(_parse_section(data[start:stop], order, data.count(b"\n", 0, start)))
        size, actual = int(declared[order - 1][1]), len(sections[-1].lines)
        if actual != size:
            raise _malformed(f"it declares {size:,} {order}-grams but has {actual:,}")
    return sections


def _parse_section(data: bytes, order: int, first_line: int) -> Section:
    byte_values = np.frombuffer(data, np.uint8)
    in_field = ~_IS_BLANK[byte_values]
    field_starts = np.flatnonzero(in_field & ~previous(in_field))
    # For each line after the heading: the index of its first field, and its number of fields.
    firsts = np.searchsorted(field_starts, np.flatnonzero(byte_values == ord("\n")))
    widths = np.diff(firsts, append=len(field_starts))
    lines = np.flatnonzero(widths)
    firsts, widths, lines = firsts[lines], widths[lines], lines + first_line + 1
    if (is_bad := (widths <= order) | (widths > order + 2)).any():
        raise _malformed(f"line {lines[is_bad][0]} is not a log probability and a {order}-gram")
    has_other_space = b"\f" in data or b"\v" in data  # `split` would cut at these too.
    fields = np.array(
        re.findall(rb"[^ \t\n\r]+", data) if has_other_space else data.split(), object
    )
    # A line has a log probability, `order` words, and perhaps a log back-off weight.
    has_weight, backoff = widths == order + 2, np.ones(len(lines))
    weights = fields[firsts[has_weight] + order + 1]
    backoff[has_weight] = _parse_logs(weights, lines[has_weight], highest=99)
    words = fields[firsts[:, None] + np.arange(1, order + 1)]
    return Section(words, _parse_logs(fields[firsts], lines, highest=1e-4), backoff, lines)


def _parse_logs(fields: NDArray[Any], lines: Integers, highest: float) -> Floats:
    """Parse base-10 logarithms, none above `highest`, and return 10 to the power of each."""
    try:
        logs = np.fromiter(map(float, fields), float, len(fields))
    except ValueError:
        logs = np.fromiter(map(_float_or_nan, fields), float, len(fields))
    if not (valid := logs <= highest).all():
        shown = fields[~valid][0].decode()[:30]
        raise _malformed(f"in line {lines[~valid][0]}, '{shown}' is not a valid logarithm")
    return np.where(logs <= _LOG_ZERO, 0, 10**logs)


def _float_or_nan(field: bytes) -> float:
    try:
        return float(field)
    except ValueError:
        return np.nan


def _lexicon(symbols: Sequence[str], unit: str) -> Lexicon:
    if START in symbols and END not in symbols:
        raise _malformed("it has <s> but no </s>")
    boundaries = "both" if START in symbols else "end" if END in symbols else "none"
    ordinary = sorted(set(symbols) - set(MARKERS["both"]))
    if not ordinary:
        raise _malformed("it has no symbols")
    vocabulary = Vocabulary((*ordinary, *MARKERS[boundaries]), unit)
    return Lexicon(vocabulary, boundaries, len(symbols) - (START in symbols), spare=0)


def _as_ids(section: Section, ids: dict[bytes, int]) -> Integers:
    words = section.words.ravel()
    word_ids = np.fromiter(map(ids.get, words, repeat(-1)), np.int64, len(words))
    if (missing := np.flatnonzero(word_ids < 0)).size:
        line, word = section.lines[missing[0] // section.words.shape[1]], words[missing[0]]
        raise _malformed(f"'{word.decode()[:30]}' in line {line} is not among its 1-grams")
    return word_ids.reshape(section.words.shape)


def _levels(lexicon: Lexicon, sections: Sequence[Section], rows: Sequence[Integers]) -> list[Level]:
    """Build each order's arrays. `rows` has each section's n-grams as symbol ids."""
    size, levels, backoff = len(lexicon), list[Level](), np.ones(1)
    # For the n-grams of each order still to come, the id of their first `depth` symbols.
    prefixes: list[Integers] = [np.zeros(len(ngrams), np.int64) for ngrams in rows]
    for depth, section in enumerate(sections):
        longer = zip(prefixes, rows[depth:], strict=True)
        prefix_keys = [ids * size + ngrams[:, depth] for ids, ngrams in longer]
        # Pruning tools may drop an n-gram and keep a longer one that starts with it.
        keys = np.concatenate(prefix_keys) if depth else np.arange(size)
        keys.sort()
        keys = keys[run_starts(keys)]
        listed, *prefixes = (find_sorted(keys, wanted)[0] for wanted in prefix_keys)
        if (twice := np.bincount(listed, minlength=len(keys))[listed] > 1).any():
            raise _malformed(f"line {section.lines[twice][-1]} repeats an earlier {depth + 1}-gram")
        probability = np.zeros(len(keys))
        if depth and len(listed) < len(keys):
            unlisted = np.delete(np.arange(len(keys)), listed)
            lower = Model(lexicon, levels)
            probability[unlisted] = _backoff_probabilities(lower, keys[unlisted], backoff)
        probability[listed] = section.probability
        if not depth and lexicon.start is not None:
            probability[lexicon.start] = 0  # Some tools give <s> the probability 1.
        levels.append(Level(keys, probability, backoff))
        backoff = np.ones(len(keys))
        backoff[listed] = section.backoff
    return levels


def _backoff_probabilities(lower: Model, keys: Integers, backoff: Floats) -> Floats:
    """Return the back-off probabilities of n-grams that the file has only as prefixes."""
    size, order = len(lower.lexicon), lower.order
    contexts, last = np.divmod(keys, size)
    ids, suffix = contexts, [last]
    for level in reversed(lower.levels[1:]):
        ids, symbols = np.divmod(level.keys[ids], size)
        suffix.insert(0, symbols)
    lines = np.arange(len(keys) + 1) * order
    text = Text(lower.lexicon.vocabulary, np.stack(suffix, 1).ravel(), lines)
    return backoff[contexts] * lower.probabilities(text)[order - 1 :: order]
