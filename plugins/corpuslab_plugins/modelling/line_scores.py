"""`score --lines` and `--show`: the surprisal of each line, and of each token in a line."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from corpuslab.hookspecs import Passage
from corpuslab.models.scoring import Scores, concatenate_scores
from corpuslab.runtime.arrays import Integers
from corpuslab.runtime.errors import UsageError
from corpuslab.sdk.results import PLACE, Cells, Column, Table, location_cells, ngram_column
from corpuslab.sdk.texts import Corpus
from corpuslab.texts.text import END

_LINE_COLUMNS = (
    Column("rank", "integer", on_screen=False),
    Column("cross_entropy", "number", "bits"),
    Column("perplexity", "number", on_screen=False),
    Column("log_probability", "number", on_screen=False),
    Column("tokens", "integer"),
    Column("oov", "integer", on_screen=False),
)


class ScoredText(NamedTuple):
    """A text, with the log-probability of each of its tokens."""

    corpus: Corpus
    scores: Scores

    def line_starts(self, lines: Integers) -> list[Passage]:
        firsts = self.corpus.text.line_offsets[lines]
        return self.corpus.passages(firsts, firsts, 1)


def line_tables(parts: Sequence[ScoredText], is_score: bool) -> dict[str, Table]:
    """Tabulate every line. If `is_score`, the model gives no probabilities, so no perplexities."""
    scores = concatenate_scores([part.scores for part in parts])
    starts, tokens = scores.line_offsets[:-1], np.diff(scores.line_offsets)
    logs = np.add.reduceat(scores.logs, starts)
    unknown = np.add.reduceat(scores.unknown.astype(np.int64), starts)
    bits = np.abs(logs) / tokens / math.log(2)
    most, least = np.argsort(-bits, kind="stable"), np.argsort(bits, kind="stable")
    rank = np.argsort(most) + 1
    first_lines = np.cumsum([0, *(part.corpus.text.line_count for part in parts)])
    one_file = sum(len(part.corpus.parts) for part in parts) == 1
    location = Column("file", "text", on_screen=not one_file), Column("line", "integer")
    columns = (*location, *_LINE_COLUMNS, Column("text", "text", max_lines=3), PLACE)

    def cells(rows: Integers) -> Cells:
        by_row: dict[int, tuple[Passage, str]] = {}
        for part, first in zip(parts, first_lines.tolist(), strict=False):
            lines = rows[(rows >= first) & (rows < first + part.corpus.text.line_count)] - first
            texts = part.corpus.text.select_lines(lines).lines(len(lines))
            pairs = zip(part.line_starts(lines), texts, strict=True)
            by_row.update(zip((lines + first).tolist(), pairs, strict=True))
        ordered = [by_row[row] for row in rows.tolist()]
        with np.errstate(over="ignore"):
            perplexities = np.exp2(bits[rows]).tolist()
        return {
            **location_cells([passage for passage, _ in ordered]),
            "rank": rank[rows].tolist(),
            "cross_entropy": [None] * len(rows) if is_score else bits[rows].tolist(),
            "perplexity": [None] * len(rows) if is_score else perplexities,
            "log_probability": logs[rows].tolist(),
            "tokens": tokens[rows].tolist(),
            "oov": unknown[rows].tolist(),
            "text": [text for _, text in ordered],
        }

    def table(title: str, rows: Integers, ranking: bool = True) -> Table:
        return Table(title, columns, len(rows), lambda limit: cells(rows[:limit]), ranking)

    top, bottom = most[: (len(bits) + 1) // 2], least[: len(bits) // 2]
    return {
        "lines": table("Every line", np.arange(len(bits)), ranking=False),
        "most_surprising": table("The most surprising lines, in bits per token", top),
        "least_surprising": table("The least surprising lines", bottom),
    }


def parse_show(show: int | str) -> tuple[str, int]:
    file, _, number = str(show).rpartition(":")  # [FILE:]LINE, so `file` may be empty
    if not (number.isdecimal() and int(number[:18]) > 0):  # 18 digits fit in an int64.
        raise UsageError(f"--show takes a line's number, or FILE:LINE, not '{show}'.")
    return file, int(number[:18])


def symbol_table(parts: Sequence[ScoredText], place: tuple[str, int], is_score: bool) -> Table:
    part, lines = _find_lines(parts, *place)
    (passage,) = part.line_starts(lines[:1])
    text, offsets = part.corpus.text, part.scores.line_offsets
    symbols: list[str] = []
    logs: list[float] = []
    for line in lines.tolist():
        logs += part.scores.logs[offsets[line] : offsets[line + 1]].tolist()
        symbols += text.vocabulary.spell(text.select_lines(np.array([line])).symbols[:, None])
        symbols += [END.strip()] * (len(logs) - len(symbols))
    columns = (
        ngram_column("symbol", text.vocabulary.unit),
        Column("probability", "number", "score" if is_score else ""),
        Column("surprisal", "number"),
    )
    rows = [
        {"symbol": symbol, "probability": math.exp(log), "surprisal": abs(log) / math.log(2)}
        for symbol, log in zip(symbols, logs, strict=True)
    ]
    title = f"The surprise of each symbol, from line {passage.line} of {passage.file}"
    return Table.from_rows(title, columns, rows, show_surprisal=True)


def _find_lines(parts: Sequence[ScoredText], file: str, number: int) -> tuple[ScoredText, Integers]:
    """Return the text that has `file`, and its scored lines that overlap source line `number`."""
    files = [(part, index) for part in parts for index in range(len(part.corpus.parts))]
    matches = [(p, i) for p, i in files if p.corpus.parts[i].name.endswith(file)]
    if len(matches) > 1:
        matches = [(p, i) for p, i in matches if p.corpus.parts[i].name == file]
    if len(matches) != 1:
        example = parts[0].corpus.parts[0].name
        raise UsageError(f"--show must name one of the files, as in --show {example}:{number}.")
    part, index = matches[0]
    text, work, start = part.corpus.text, part.corpus.parts[index], part.corpus.offsets[index]
    positions = start + np.flatnonzero(work.offset_map().line_numbers() == number)
    if not len(positions):
        raise UsageError(
            f"--show: nothing of line {number} of {work.name} is in the text. "
            "--lines lists the lines that were scored."
        )
    return part, np.unique(text.line_of(positions))
