"""The website that `make site` built, in a browser at a phone's width."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest

from tests.helpers import ROOT
from tests.programs import find

SITE = ROOT / "site"
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not SITE.exists(), reason="run `make site`")]
INSPECT = """() => {
    const folded = [...document.querySelectorAll("details")].every(one => !one.open);
    document.querySelectorAll("details").forEach(one => one.open = true);
    const prose = document.querySelector("article, body").cloneNode(true);
    prose.querySelectorAll("pre, code, script, style, math").forEach(one => one.remove());
    return {
        folded, prose: prose.textContent,
        links: [...document.links].map(link => link.href),
        lost: [...document.images].filter(image => !image.naturalWidth).map(image => image.src),
        spill: document.documentElement.scrollWidth - innerWidth,
    };
}"""


@pytest.fixture(scope="module")
def phone():
    from playwright.sync_api import sync_playwright

    from tests.lab import OFFLINE_CHROMIUM

    chromium = find("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_CHROMIUM)
        yield browser.new_page(viewport={"width": 390, "height": 800}, offline=True)
        browser.close()


@pytest.mark.parametrize("path", sorted(SITE.rglob("*.html")), ids=lambda path: path.stem)
def test_a_page_is_whole_and_fits(phone, path):
    phone.goto(path.as_uri())
    found = phone.evaluate(INSPECT)
    assert found["folded"] and found["lost"] == [] and found["spill"] <= 0
    assert not re.search(r"\$\$|\\(sum|frac|le|in|text)\b|\$\w+\$|```", found["prose"])
    for link in map(urlsplit, set(found["links"])):
        if link.scheme == "file":
            target = Path(url2pathname(link.path))
            assert target.is_file(), link
            assert has(target, unquote(link.fragment)), link


def has(page, anchor):
    return not anchor or f'id="{anchor}"' in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("edition", ["notebooks", "notebooks-es"])
def test_an_animation_plays_without_a_kernel(phone, edition):
    phone.goto((SITE / edition / "05_crossover.html").as_uri())
    phone.click(".film button")
    phone.wait_for_function(
        "() => { const shown = document.querySelector('.film img');"
        "return shown.src.endsWith('/2.png') && shown.naturalWidth }"
    )


@pytest.mark.parametrize(("word", "page"), [("roulette", "notebooks"), ("ruleta", "notebooks-es")])
def test_the_search_finds_both_languages(phone, word, page):
    phone.goto(f"{(SITE / 'search.html').as_uri()}?q={word}")
    phone.wait_for_selector(f".search a[href^='{page}/04_selection']", state="attached")
