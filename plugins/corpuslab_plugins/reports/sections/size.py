"""How long each text is, and in which scripts."""

from typing import Any

from corpuslab.hookspecs import Bars, Finding, NotApplicableError, Section, StudiedText, Study
from corpuslab_plugins.reports.sections.each_text import measured


def _measure(text: StudiedText) -> dict[str, Any]:
    characters = text.symbols("char")
    try:
        words = len(text.symbols("word").ids)
    except NotApplicableError:
        words = None
    return {
        "text": text.name,
        "characters": len(characters.ids),
        "words": words,
        "lines": len(characters.line_offsets) - 1,
        **{
            f"{name}_share": share for name, share in characters.scripts().items() if share >= 0.005
        },
    }


def examine(study: Study) -> Finding:
    found, remarks = measured(study, _measure)
    scripts = list(
        dict.fromkeys(key for row in found.values() for key in row if key.endswith("_share"))
    )
    rows = [row | {key: row.get(key, 0.0) for key in scripts} for row in found.values()]
    mix = {
        key.removesuffix("_share"): {row["text"]: 100 * row[key] for row in rows} for key in scripts
    }
    first, total = rows[0], sum(row["characters"] for row in rows)
    together = f"The {len(rows)} texts{', with the reference,' * study.has_reference} have"
    subject = f"{first['text']} has" if len(rows) == 1 else together
    words = f" in {first['words']:,} words" if len(rows) == 1 and first["words"] else ""
    letters = f", and the letters are {', '.join(list(mix)[:4])}" if mix else ""
    figures = [Bars("The scripts of the letters", "per cent", mix)] if len(mix) > 1 else []
    own = found.get(study.texts[0].name, {})
    headline = {key: own[key] for key in ("characters", "words") if own.get(key)}
    return Finding(
        f"{subject} {total:,} characters{words}{letters}.",
        rows,
        figures,
        remarks,
        headline=headline,
    )


SECTION = Section(
    name="size", title="Size and script", summary="Length and script mix.", examine=examine
)
