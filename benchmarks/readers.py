"""Checks that each reader takes time linear in a file's size, and times the checks on plain text.

DATA is the folder of real corpora. The exit status is 1 if a target is missed.
"""

import argparse
import os
import sys
import tempfile
import textwrap
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from runpy import run_path
from unittest.mock import patch

import corpuslab

_GROWTH, _MOST_GROWTH, _MOST_OVERHEAD = 8, 12, 1.1
_making = run_path(str(Path(__file__).parents[1] / "tests/making.py"))  # small files of each format
Make = Callable[[list[str]], str | bytes]  # makes a file of these lines


def _each(template: str, opening: str = "", closing: str = "") -> Callable[[list[str]], str]:
    return lambda lines: opening + "".join(map(template.format, lines)) + closing


def _by_word(word: str, line: str, opening: str = "", closing: str = "") -> Make:
    def make(lines: list[str]) -> str:
        words = ([word.format(w, n) for n, w in enumerate(x.split(), 1)] for x in lines)
        return _each(line, opening, closing)(list(map("".join, words)))

    return make


def _pages(lines: list[str]) -> list[list[str]]:
    return [["A HEAD", *lines[at : at + 36], str(at // 36 + 1)] for at in range(0, len(lines), 36)]


def _pdf(lines: list[str]) -> bytes:
    pages = ([(20, 580 - 14 * n, x) for n, x in enumerate(page)] for page in _pages(lines))
    return bytes(_making["pdf"](*pages))


_CUE = "1\n00:00:01,000 --> 00:00:02,000\n{}\n\n"
_PAGE_LINE = "<TextLine><TextEquiv><Unicode>{}</Unicode></TextEquiv></TextLine>\n"
_FORMATS: dict[str, Make] = {
    "pdf": _pdf,
    "pages": lambda lines: "\f".join(map("\n".join, _pages(lines))),
    "odt": lambda lines: _making["odt"](_each("<text:p>{}</text:p>")(lines)),
    "docx": lambda lines: _making["docx"](_each("<w:p><w:r><w:t>{}</w:t></w:r></w:p>")(lines)),
    "rtf": _each("{{\\b {}}}\\'e9\\par\n", "{\\rtf1 ", "}"),
    "html": _each("<p><font size=2>{}\n", "<html>"),
    "tei": lambda lines: _making["tei"](_each("{}-<lb/>", "<p><pb/>", "</p>")(lines)),
    "subtitles": _each(_CUE),
    "conllu": _by_word("{1}\t{0}" + "\t_" * 8 + "\n", "{}\n"),
    "vertical": _by_word("{}\tNN\tlemma\n", "<s>\n{}</s>\n"),
    "word-tag": _by_word("{}/NN ", "{}\n"),
    "alto": _by_word(
        '<String CONTENT="{}"/>',
        "<TextLine>{}</TextLine>\n",
        "<alto><Page><TextBlock>",
        "</TextBlock></Page></alto>",
    ),
    "page-xml": _each(_PAGE_LINE, "<PcGts><Page><TextRegion>", "</TextRegion></Page></PcGts>"),
    "kanripo": _each("<pb:a_1>{}(a/b)¶\n", "# -*- mode: mandoku -*-\n"),
    "tar.gz": lambda lines: _making["tarred"]({str(n): x for n, x in enumerate(lines[::4])}, "gz"),
}


def _seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def _growth(make: Make, lines: list[str], scratch: Path) -> tuple[float, float]:
    """How many times longer all the lines take than an eighth of them, and their own seconds."""
    times = []
    for data in make(lines[: len(lines) // _GROWTH]), make(lines):
        (scratch / "file").write_bytes(data.encode() if isinstance(data, str) else data)
        times.append(min(_seconds(lambda: corpuslab.text(scratch / "file")) for _ in range(3)))
    return times[1] / times[0], times[1]


def _overhead(novels: Path) -> float:
    """The time to read the novels as usual, over that with no check of their format or content."""

    def unchecked() -> None:
        with ExitStack() as stack:
            for name in (
                "corpuslab.corpus.documents.text_fingerprint",
                "corpuslab.corpus.strays.reason_to_skip",
                "corpuslab_plugins.readers.plain.warn_if_not_prose",
            ):
                stack.enter_context(patch(name, lambda *_: ""))
            corpuslab.text(novels, reader="plain")

    rounds = [(_seconds(lambda: corpuslab.text(novels)), _seconds(unchecked)) for _ in range(7)]
    return min(checked for checked, _ in rounds) / min(bare for _, bare in rounds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    novels = parser.parse_args().data / "novels-en"
    os.environ["CORPUSLAB_CACHE_SIZE"] = "0"  # so that every timed run reads the files
    text = (novels / "dickens_bleak.txt").read_text("utf-8")
    lines = textwrap.wrap(" ".join(filter(str.isalpha, text.split())), 60)
    missed = False
    with tempfile.TemporaryDirectory() as scratch:
        for name, make in _FORMATS.items():
            growth, seconds = _growth(make, lines, Path(scratch))
            print(f"{name}: {seconds:.2f} s, {growth:.1f} times an eighth (target {_MOST_GROWTH})")
            missed |= growth > _MOST_GROWTH
    overhead = _overhead(novels)
    print(f"the novels: {overhead:.2f} times as long as with no checks (target {_MOST_OVERHEAD})")
    return missed or overhead > _MOST_OVERHEAD


if __name__ == "__main__":
    sys.exit(main())
