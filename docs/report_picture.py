"""Regenerates the README's picture of a report: python docs/report_picture.py

It needs Chromium and the test-more extra.
"""

import io
import os
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import corpuslab


def photograph(report: Path, chromium: str) -> bytes:
    with sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": 1100, "height": 640})
        page.goto(report.as_uri())
        return bytes(page.screenshot())


if __name__ == "__main__":
    chromium = shutil.which("chromium") or sys.exit("There is no chromium on the PATH. Install it.")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CORPUSLAB_HOME"] = folder
        report = Path(folder, "report.html")
        sections = "lengths,richness,distinctive,punctuation,hinton,surprise,methods"
        corpuslab.style("harbour", against="essay", sections=sections).save(report)
        picture = Image.open(io.BytesIO(photograph(report, chromium))).convert("RGB")
    # A palette keeps the file small.
    few_colours = picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    few_colours.save(Path(__file__).with_name("report.png"), optimize=True)
