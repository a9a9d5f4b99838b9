"""Lists of obscenities and slurs, which pseudo-words must not resemble.

They come from the glin-profanity package. Its English list lacks many slurs, so that of
better-profanity is added. Only their files are read, since both packages are slow to import.
"""

import json
from pathlib import Path

_ENTRIES = """
ar:arabic cs:czech da:danish de:german en:english eo:esperanto es:spanish fa:persian fi:finnish
fr:french hi:hindi hu:hungarian it:italian ja:japanese ko:korean nb:norwegian nl:dutch nn:norwegian
pl:polish pt:portuguese ru:russian sv:swedish th:thai tr:turkish zh:chinese
"""
LANGUAGES = dict(entry.split(":") for entry in _ENTRIES.split())


def of(code: str) -> list[str]:
    listed = _read("glin_profanity", f"data/dictionaries/{LANGUAGES[code]}.json")
    words: list[str] = json.loads(listed)["words"]
    if code == "en":
        words += _read("better_profanity", "profanity_wordlist.txt").splitlines()
    return words


def _read(package: str, name: str) -> str:
    from importlib.metadata import distribution

    return Path(str(distribution(package).locate_file(f"{package}/{name}"))).read_text("utf-8")
