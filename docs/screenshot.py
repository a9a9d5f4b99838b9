"""Regenerates the screenshot in explore.md: python docs/screenshot.py"""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from corpuslab.tui.app import Explorer


async def screenshot() -> str:
    app = Explorer(["harbour", "essay"])
    async with app.run_test(size=(96, 26)) as pilot:
        await pilot.pause()
        app.open("Compare")
        while app.view.job or not app.view.result:
            await pilot.pause(0.05)
        await pilot.pause()
        # Remove the web fonts, so that viewing the SVG fetches nothing.
        return re.sub(
            r"@font-face \{.*?\}",
            "",
            app.export_screenshot(title="corpuslab explore"),
            flags=re.DOTALL,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["CORPUSLAB_HOME"]:
        Path(__file__).with_name("explore.svg").write_text(asyncio.run(screenshot()), "utf-8")
