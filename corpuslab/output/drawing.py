"""Save charts as SVG, PNG or PDF. This loads matplotlib, so import it only to draw a chart."""

import io
import re
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from typing import Any, BinaryIO

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font

from corpuslab.hookspecs.charts import Chart
from corpuslab.output.cells import format_text
from corpuslab.output.charts import chart_height, draw_chart
from corpuslab.runtime.errors import CorpuslabError

_WIDTH = 6.4  # inches
_MAX_LABEL = 90  # characters
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",  # The browser draws the text, in any script.
    "svg.hashsalt": "corpuslab",  # Without a salt, the ids in an SVG are random.
    "text.parse_math": False,
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "legend.frameon": False,
    "legend.fontsize": 9,
}
# Without a date, the same chart gives the same bytes.
_METADATA: dict[str, Any] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
}
_BUNDLED_FONT = "DejaVu Sans"
# Parts of font file names, best first.
_PREFERRED_FONTS = "notosanscjk-regular notosansjp hiragino ヒラギノ yugoth meiryo ipa regular"


def save_charts(charts: Sequence[Chart], image_format: str, stream: BinaryIO) -> None:
    charts = [type(c)(**{k: _clean_labels(v) for k, v in asdict(c).items()}) for c in charts]
    is_svg = image_format == "svg"
    fonts = [_BUNDLED_FONT, "sans-serif"] if is_svg else _find_fonts(repr(charts))
    heights = list(map(chart_height, charts))
    with matplotlib.rc_context({**_STYLE, "font.family": fonts}), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # The browser supplies any missing glyph.
        image = Figure((_WIDTH, sum(heights)), layout="constrained")
        panels = image.subfigures(len(charts), squeeze=False, height_ratios=heights)
        weight = "bold" if is_svg else None
        for panel, chart in zip(panels.ravel(), charts, strict=True):
            panel.suptitle(chart.title, x=0.01, ha="left", fontsize=11, fontweight=weight)
            draw_chart(chart, panel.subplots())
        image.savefig(stream, format=image_format, dpi=200, metadata=_METADATA.get(image_format))


def inline_svg(chart: Chart) -> str:
    save_charts([chart], "svg", buffer := io.BytesIO())
    svg = buffer.getvalue().decode()
    svg = re.sub(r"<style.*?</style>", "", svg[svg.index("<svg") :], count=1, flags=re.DOTALL)
    svg = re.sub(r' xmlns(?::\w+)?="[^"]*"| (?:width|height)="[\d.]+pt"', "", svg, count=4)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)  # The ids would repeat from chart to chart.
    svg = re.sub(r"<[^>]+>", lambda tag: re.sub(r"\s+", " ", tag[0]), svg)
    # Round the numbers inside tags: two decimals of a point are more than any screen shows.
    svg = re.sub(r"<[^>]+>", lambda tag: re.sub(r"(\.\d\d)\d+", r"\1", tag[0]), svg)
    return re.sub(r">\s+<", "><", svg)


def _clean_labels(value: Any) -> Any:
    """Shorten long strings, and escape the control codes that XML cannot hold, at any depth."""
    if isinstance(value, str):
        text = re.sub("[\ufffe\uffff]", "\ufffd", format_text(value))
        return text if len(text) <= _MAX_LABEL else f"{text[:40]}…{text[-40:]}"
    if isinstance(value, Mapping):
        return {_clean_labels(key): _clean_labels(item) for key, item in value.items()}
    return type(value)(map(_clean_labels, value)) if isinstance(value, list | tuple) else value


def _find_fonts(text: str) -> list[str]:
    """Return font families that cover the text. Raise an error rather than draw empty boxes."""
    codes = (ord(character) for character in text if character.isprintable())
    # Variation selectors need no glyph.
    missing = {code for code in codes if not 0xFE00 <= code <= 0xFE0F and code < 0xE0100}
    missing -= set(FT2Font(font_manager.findfont(_BUNDLED_FONT)).get_charmap())
    families = [_BUNDLED_FONT]
    if not missing:
        return families
    # Search the disk: matplotlib's cached list lacks any font that was installed since.
    for path in sorted(font_manager.findSystemFonts(), key=_font_rank):
        with suppress(OSError, RuntimeError, NotImplementedError):
            if covered := missing & set((font := FT2Font(path)).get_charmap()):
                font_manager.fontManager.addfont(path)
                families.append(font.family_name)
                missing -= covered
        if not missing:
            return families
    raise CorpuslabError(
        f"No font here has {' '.join(map(chr, sorted(missing)[:3]))}. Save the chart as .svg, "
        "or install the Noto Sans font of that script (for Japanese, Noto Sans CJK JP; "
        "on Debian, fonts-noto-cjk)."
    )


def _font_rank(path: str) -> tuple[int, str]:
    ranks = (rank for rank, name in enumerate(_PREFERRED_FONTS.split()) if name in path.lower())
    return next(ranks, 99), path
