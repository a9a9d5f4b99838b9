"""The benchmarks' texts, made from the real corpora."""

import random
import re
from collections import Counter
from pathlib import Path

from processes import corpuslab, measured

_KANJI_OF_MARKUP = "底本"
_FILE_BYTES = 33_000  # All of Aozora Bunko is about 17,000 files and 560 MB.


def held_out(source: Path, scratch: Path) -> tuple[Path, Path]:
    """Nine lines in ten, and every tenth."""
    lines = source.read_bytes().splitlines(keepends=True)
    training, test = scratch / f"{source.stem}.train.txt", scratch / f"{source.stem}.test.txt"
    test.write_bytes(b"".join(lines[9::10]))
    del lines[9::10]
    training.write_bytes(b"".join(lines))
    return training, test


def prepared(source: Path, scratch: Path, *options: str) -> Path:
    target = scratch / f"{source.name}.txt"
    if not target.exists():
        measured(corpuslab("preparing", "text", source, *options, "-o", target), scratch)
    return target


def spaced_characters(source: Path) -> Path:
    """As KenLM needs them."""
    target = source.with_suffix(".characters")
    with source.open(encoding="utf-8") as lines, target.open("w", encoding="utf-8") as out:
        out.writelines(" ".join(line.rstrip("\n").replace(" ", "▁")) + "\n" for line in lines)
    return target


def a_tenth(source: Path) -> Path:
    lines, target = source.read_bytes().splitlines(keepends=True), source.with_suffix(".tenth.txt")
    target.write_bytes(b"".join(lines[::10]))
    return target


def excerpts(data: Path, folder: Path, files: int, size: int = 10_000) -> Path:
    """Stretches of `size` characters, from each of the English novels in turn."""
    novels = sorted(data.glob("novels-en/*.txt"))
    folder.mkdir()
    for first, novel in enumerate(novels):
        text = novel.read_text("utf-8")
        for nth in range(len(range(first, files, len(novels)))):
            (folder / f"{novel.stem}{nth}.txt").write_text(text[nth * size :][:size], "utf-8")
    return folder


def archive_of_japanese(data: Path, folder: Path, files: int) -> Path:
    """Files in Shift_JIS with ruby, cut from the real ones. Each time that those run out, their
    kanji change places, so that the number of distinct n-grams keeps growing as in real text."""
    if folder.exists():
        return folder
    sources = [*sorted(data.glob("aozora/*.txt")), *sorted(data.glob("novels-ja/*.txt"))]
    texts = [path.read_bytes().decode("cp932", "ignore") for path in sources]
    header = "\r\n".join(
        ["題名", "作者", "", "-" * 55, "【テキスト中に現れる記号について】", "-" * 55, ""]
    )
    bodies = (re.split("-{20,}\r\n", text)[-1].split("底本：")[0] for text in texts)
    lines = [line for body in bodies for line in body.splitlines(keepends=True) if "＃" not in line]
    counts = Counter(re.findall(f"(?![{_KANJI_OF_MARKUP}])[一-龠]", "".join(lines)))
    kanji, whole, done = [each for each, _ in counts.most_common()], "".join(lines), 0
    folder.mkdir()
    while done < files:
        # The commonest stay, as they do from author to author.
        others = random.Random(done).sample(kanji[100:], len(kanji) - 100)
        encoded = whole.translate(str.maketrans(dict(zip(kanji[100:], others, strict=True))))
        for body in re.findall(rb"(?s).{%d}.*?\n" % _FILE_BYTES, encoded.encode("cp932")):
            if done < files:
                (folder / f"{done:05}.txt").write_bytes(header.encode("cp932") + body)
                done += 1
    return folder
