"""Recognises the files that lie in a folder of texts without being texts."""

import posixpath
import re

from corpuslab.corpus.files import File
from corpuslab.runtime.errors import InputError
from corpuslab.sources.archive import Archive, is_zip
from corpuslab.sources.compression import plain_name

_SYSTEM_FILES = frozenset({"thumbs.db", "desktop.ini", "__macosx", "__pycache__", "icon\r"})
_SCRIPT = "it looks like a script or its settings."
_RESULT = "it looks like a result that corpuslab saved."
_EXTENSION = r"(?:\.\w{1,8})?"
_LICENCE_KIND = (
    r"(?:cc0?|by|nc|nd|sa|mit|bsd|[al]?gpl|apache|data|texts?|code|corpus|en|agreement|v?\d[\d.]*)"
)
# Each pattern must match a whole name. A work may be called "Licence to Kill", or "Authors".
_BY_NAME = {
    "it looks like a backup copy.": r"(?i).*(?:~|\.bak|\.orig|\.tmp)",
    "it is code for a web page.": r"(?i).*\.(?:css|js)",
    "it is an image.": r"(?i).*\.svg",
    _SCRIPT: r"""(?ix)
        .*\.(?:r|rproj|py|ipynb|sh|bat|cmd|ps1|rb|jl|sql|sps|do|praat)
      | .*\.(?:xslt?|xq[lm]?|xsd|dtd|rn[cg]|odd|xpr|toml|ya?ml|ini|cfg)
      | makefile | dockerfile | requirements\.txt | stylo_config\.txt""",
    "it looks like a bibliography.": rf"""(?ix)
        .*\.(?:bib|bibtex|ris|enw|nbib|cff)
      | (?:biblio(?:graph(?:y|ie)|grafia)?|references|works[ _-]cited|literaturverzeichnis|参考文献)
        [ _\d-]*{_EXTENSION}""",
    "it looks like a note about the texts.": rf"""(?ix)
        (?:.*[\W_\d])?(?:readme|liesmich|lisez-?moi|leggimi|l[eé][ae]me|leesmij)(?![a-z]).*
      | [\W_\d]*read[ _.-]me(?:[ _-](?:first|now))?{_EXTENSION} | .*お読み(?:ください|下さい).*
      | (?:{_LICENCE_KIND}[ _-])*(?:(?:un)?licen[cs]es?|lizenz|licen[cz]i?a|copying|copyright)
        (?:[ _-]{_LICENCE_KIND})*{_EXTENSION}
      | (?:citation|changelog|contributing|code_of_conduct|terms[ _-]of[ _-]use){_EXTENSION}
      | (?:cc0|cc[_-]by|[al]?gpl|apache)(?:[ _-]{_LICENCE_KIND})*{_EXTENSION}
      | (?-i:(?:.*[_-])?LICEN[CS]E(?:[_.-].*)?)
      | (?-i:AUTHORS|CHANGES|CONTENTS|CONTRIBUTORS|MANIFEST|NOTICE|TODO){_EXTENSION}""",
}
# corpuslab's tables have columns of their own, or a byte-order mark, bare headings, Unix line ends,
# and quoted strings that are names and not prose.
_RESULT_TABLE = rb"""(?x)
    \A(?:\xef\xbb\xbf)?(?:
        (?:\w+[,\t])*(?:example[,\t]file[,\t]line | line[,\t]left[,\t]match[,\t]right)\b
      | (?:\w+[,\t])?ngram[,\t]count)
  | \A\xef\xbb\xbf[^\r\n",]+,[^\r\n"]+\n
    (?:(?:"(?:[^", ]|""|[ ](?=\S+")|,(?![ ])){0,80}+"|True|False|[-+.\de]*+)[,\n])++\Z"""
# For each extension, a pattern in the content of a file that is skipped, and the reason.
_BY_CONTENT = {
    ".html": (rb'<div class="corpuslab tex2jax_ignore', _RESULT),
    ".md": (rb"(?m)^(?:## |\[//\]: # \()Made by corpuslab ", _RESULT),
    ".json": (rb'\A\{\s*"command": "[^"]*",\s*"version": "[^"]*",\s*"settings":', _RESULT),
    ".parquet": (rb'corpuslab.{1,4}\{"command"', _RESULT),
    ".pdf": (rb"/Producer \(Matplotlib", "it is a chart."),
    ".xml": (rb"\A[^\0]{0,300}?<(?:\w+:)?mets\b", "it is a library's list of files (METS)."),
    ".arpa": (rb"\A\s*\\data\\", "it is a language model."),
    **dict.fromkeys((".rmd", ".qmd"), (rb"```\{", _SCRIPT)),
    **dict.fromkeys((".pl", ""), (rb"\A#!/", _SCRIPT)),
    **dict.fromkeys((".csv", ".tsv"), (_RESULT_TABLE, _RESULT)),
}


def is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _SYSTEM_FILES


def reason_to_skip(file: File, max_bytes: int) -> str | None:
    name = plain_name(posixpath.basename(file.name))
    for reason, pattern in _BY_NAME.items():
        if re.fullmatch(pattern, name):
            return reason
    suffix = posixpath.splitext(name)[1].lower()
    if suffix in _BY_CONTENT and re.search(_BY_CONTENT[suffix][0], file.data):
        return _BY_CONTENT[suffix][1]
    return (
        _RESULT
        if suffix not in (".txt", ".xml") and _is_own_archive(file.data, max_bytes)
        else None
    )


def _is_own_archive(data: bytes, max_bytes: int) -> bool:
    """Whether a file is a model or a workbook that corpuslab saved."""
    try:
        archive = Archive(data, max_bytes) if is_zip(data) else None
        if archive is None or "xl/workbook.xml" not in archive:
            return archive is not None and ("model.json" in archive or "segmenter.json" in archive)
        return b'name="about this result"' in archive.read("xl/workbook.xml")
    except InputError:
        return False
