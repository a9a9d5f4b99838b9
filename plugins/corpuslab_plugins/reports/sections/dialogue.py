"""The share of the letters that stand in quotation marks, in the text's usual style."""

from typing import Any

import regex

from corpuslab.hookspecs import Finding, NotApplicableError, Section, StudiedText, Study
from corpuslab_plugins.reports.sections.each_text import enough, extremes, measured

_AFTER_A_PAUSE = r"(?<![^\s\p{Pd}(\[_])"
_TO_THE_END_OF_THE_LINE = r"[^\n]*"


def _quotation(opening: str, closing: str, otherwise: str = _TO_THE_END_OF_THE_LINE) -> str:
    """It may run over lines. One still open when the next opens is part of a long speech."""
    return rf"(?s){opening}(?:(?:(?!{opening}).){{1,5000}}?(?!{opening}){closing}|{otherwise})"


_STYLES = {
    "「 」": _quotation("「", "」", r"(?:[^「」\n]++|「[^「」\n]*+」)*+"),
    "『 』": _quotation("『", "』"),
    '" "': _quotation(rf'(?:{_AFTER_A_PAUSE}|(?<=[：，。]))"(?![\s,;:)]|\Z)', '"'),
    "« »": _quotation(r"(?<![^\s\p{Pd}(:])«(?![,.;])", "»"),
    "» «": _quotation(rf"{_AFTER_A_PAUSE}»(?=\w)", "«"),
    # An apostrophe may end a word inside a speech, so one after punctuation is the surer end.
    "' '": _quotation(
        rf"(?:`|{_AFTER_A_PAUSE}'(?=[\w_\p{{Pd}}])(?!(?:em|tis|twas|im|e|n)\b))",
        r"(?<=\p{P})'(?!\w)",
        r"(?:[^'\n]|'\w){1,80}'(?!\w)|(?=[^\n]{80})[^\n]*(?=\n['`])",
    ),
    "—": r"(?m)^(?:[—―–]|--).*",
}
_FEWEST = 3


def _letters(text: str) -> int:
    return sum(map(len, regex.findall(r"\p{L}+", text)))


def _measure(text: StudiedText) -> dict[str, Any]:
    written = "\n".join(enough(text.symbols("char", "written"), 500).lines())
    found = {
        marks: regex.findall(pattern, written)
        for marks, pattern in _STYLES.items()
        if marks[0] in written or marks in ("—", "' '")
    }
    marks = max(found, key=lambda marks: len(found[marks]))
    if len(found[marks]) < _FEWEST:
        raise NotApplicableError("it has next to no quotation marks, so any speech cannot be found")
    share = _letters(" ".join(found[marks])) / max(_letters(written), 1)
    return {
        "text": text.name,
        "dialogue_share": share,
        "quotations": len(found[marks]),
        "marks": marks,
    }


def examine(study: Study) -> Finding:
    found, remarks = measured(study, _measure)
    rows, first = list(found.values()), found.get(study.texts[0].name)
    return Finding(
        "The share of the letters that are in quotations is "
        f"{extremes(rows, 'dialogue_share', '.0%')}.",
        rows,
        remarks=["Quoted titles and thoughts count too; speech with no marks does not.", *remarks],
        headline={"dialogue_share": first["dialogue_share"]} if first else {},
    )


SECTION = Section(
    name="dialogue", title="Dialogue", summary="The share in quotations.", examine=examine
)
