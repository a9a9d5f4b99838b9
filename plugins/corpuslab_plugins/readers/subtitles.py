"""Subtitles in SubRip (.srt) and WebVTT. Each cue is a line, and is cited by its starting time."""

import re
from collections.abc import Iterator

from corpuslab.hookspecs import Document, InputError, Reader, Source
from corpuslab_plugins.readers.flow import LINE, PARAGRAPH, WRAP, Flow

_TIME = r"(?:\d{1,4}: ?)?\d{1,2}: ?\d{1,2}(?:[,.:] ?\d{1,3})?"
_TIMING = rf"[ \t]*({_TIME})[ \t]*-{{1,2}} ?>[ \t]*{_TIME}(?:[ \t].*)?$"
_BLOCK = r"(?:NOTE|STYLE|REGION)(?:\s|$)"  # the blocks of WebVTT that are not cues
_RUBY = r"<rt\b[^<>]*>[^<>]*(?:</rt>)?"
_TAG = (
    rf"(?i)</?(?:[biusc]|font|v|lang|ruby|span|em|strong)(?:[. \t][^<>]{{0,200}})?>|<{_TIME}>"
    r"|\{(?:\\|[yc]:|/?[biu]\})[^{}]{0,200}\}?"
)
_NEW_SPEAKER = r"(?:[-–—‐](?!-)|>>)\s*"
_Cue = tuple[str, list[tuple[int, str]]]  # its starting time, and its lines with their numbers


def claims(source: Source) -> int:
    head = source.text[:2000]
    if head.startswith("WEBVTT"):
        return 90  # confidence, from 0 to 100
    if "->" in head and any(re.match(_TIMING, line) for line in head.lstrip().split("\n")[:4]):
        return 85
    return 60 if source.suffix in (".srt", ".vtt") else 0


def read(source: Source) -> list[Document]:
    from html import unescape

    flow, shown = Flow(), ""
    # Automatic captions time each word, and repeat a line in the next cues as it scrolls up.
    is_rolling = re.search(rf"<{_TIME}><c>", source.text)
    for start, lines in _cues(source):
        flow.place = start
        for number, line in lines:
            bare, readings = re.subn(_RUBY, "", line)
            source.removed("ruby reading", readings)
            bare = unescape(re.sub(_TAG, "", re.sub(r"\\[Nh]|<br ?/?>", " ", bare)))
            bare = re.sub("[\u200e\u200f\u202a-\u202e]", "", bare).replace("\n", " ").strip()
            if is_rolling and bare == shown and "<c>" not in line:
                source.removed("repeated line")
            elif bare:
                dash = re.match(_NEW_SPEAKER, bare)
                flow.gap(LINE if dash or line.startswith("<v") else WRAP)
                flow.text(bare[dash.end() if dash else 0 :], number)
                shown = bare
        flow.gap(PARAGRAPH if lines else WRAP)
        source.removed("cue time")
    return [flow.document({})]


def _cues(source: Source) -> Iterator[_Cue]:
    lines, is_vtt = source.text.split("\n"), source.text.startswith("WEBVTT")
    timings = {n: match[1] for n, line in enumerate(lines) if (match := re.match(_TIMING, line))}
    if not timings:
        raise InputError(
            "it has no cue, such as 00:00:01,000 --> 00:00:02,000. Try --reader plain."
        )
    cue: _Cue | None = None
    in_block = is_vtt  # The header is not a cue either.
    for index, line in enumerate(lines):
        after_blank = not (index and lines[index - 1].strip())
        if index in timings:
            yield from [cue] if cue else ()
            cue, in_block = (timings[index], []), False
        elif not line.strip():
            in_block = False
        elif in_block or (is_vtt and after_blank and re.match(_BLOCK, line)):
            in_block = True
        elif re.match(r"\s*\d+:[\w:,. ]*-->|\s*\d\d:\d\d:\d\d[,.]\d*\s*-*$", line):
            raise InputError(f"the times in line {index + 1} are damaged or cut short. Mend them.")
        elif index + 1 in timings and (
            line.strip("\ufeff \t").isdecimal() or (is_vtt and after_blank)
        ):
            continue  # the next cue's number or name
        elif cue and not (after_blank and line.strip().isdecimal()):
            cue[1].append((index + 1, line.strip()))
    yield from [cue] if cue else ()


_SUMMARY = "SRT or WebVTT subtitles, without times or tags."
READER = Reader(name="subtitles", summary=_SUMMARY, claims=claims, read=read)
