"""Pages as a browser shows them."""

import shutil
from pathlib import Path

import pytest

import corpuslab
from making import lines

playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
HOSTILE = "<script>document.title='run'</script> <img src=x onerror=alert(1)> $x^$ [/b] &amp;"


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )


@pytest.mark.parametrize("command", ["style", "compare", "japanese"])
def test_a_page_on_a_phone(browser, write, command):
    name = "<img src=x> $a^$ [b].txt"
    path = write("\n".join(f"{line} {HOSTILE}" for line in lines("harbour")), name)
    if command == "compare":
        corpuslab.compare(path, "essay", raw=True, unit="word").save("page.html", top=20)
    else:
        corpuslab.style(
            [path, "essay", "harbour"] if command == "style" else ["tabi", "mori"]
        ).save("page.html")
    page, events, address = (
        browser.new_page(viewport={"width": 375, "height": 700}),
        [],
        Path("page.html").resolve().as_uri(),
    )
    page.route(
        "**/*", lambda route: route.continue_() if route.request.url == address else route.abort()
    )
    for kind in "console", "pageerror", "dialog":
        page.on(kind, lambda event: events.append(str(event)))
    page.on("request", lambda request: events.append(request.url))
    page.goto(address)
    assert events == [address]
    assert page.locator("script, img").count() == 0 and page.locator("figure svg").count() >= 2
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    if command != "japanese":
        assert name in page.inner_text("body") and "<script>" in page.text_content("body")
    if command == "style":
        passages = page.locator("details[open] td details").first
        assert not passages.locator("div").first.is_visible()
        passages.locator("summary").click()
        assert passages.locator("div").first.is_visible()
