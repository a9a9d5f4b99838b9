"""Finds fonts for the labels of a figure that must carry its own glyphs."""

from contextlib import suppress

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from corpuslab.runtime.errors import CorpuslabError

BUILT_IN = "DejaVu Sans"
_PREFERRED = (
    "notosanscjk-regular",
    "notosansjp",
    "hiragino",
    "ヒラギノ",
    "yugoth",
    "meiryo",
    "ipa",
    "regular",
)


def families_for(text: str) -> list[str]:
    """Raises an error rather than let a label be drawn as empty boxes."""
    missing = {
        ord(each)
        for each in text
        if each.isprintable() and not 0xFE00 <= ord(each) <= 0xFE0F and ord(each) < 0xE0100
    }
    missing -= set(FT2Font(font_manager.findfont(BUILT_IN)).get_charmap())
    families = [BUILT_IN]
    # From the disk: matplotlib's own list misses a font that was installed after it was made.
    for path in sorted(font_manager.findSystemFonts(), key=_preference) if missing else ():
        with suppress(OSError, RuntimeError, NotImplementedError):
            if covered := missing & set((font := FT2Font(path)).get_charmap()):
                font_manager.fontManager.addfont(path)
                families.append(font.family_name)
                missing -= covered
        if not missing:
            break
    if missing:
        raise CorpuslabError(
            f"No font here has {' '.join(map(chr, sorted(missing)[:3]))}. Save the figure as .svg, "
            "or install the Noto Sans font of that script (for Japanese, Noto Sans CJK JP; "
            "on Debian, fonts-noto-cjk)."
        )
    return families


def _preference(path: str) -> tuple[int, str]:
    return next((rank for rank, name in enumerate(_PREFERRED) if name in path.lower()), 99), path
