"""The website that `make site` built, in a browser at a phone's width and a laptop's."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import nbformat
import pytest

from tests.helpers import ROOT
from tests.programs import find

SITE = ROOT / "site"
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not SITE.exists(), reason="run `make site`")]
HOMES = {"en": SITE, "es": SITE / "notebooks-es"}
EDITIONS = {"en": "notebooks", "es": "notebooks-es"}
MOVED = SITE / "docs" / "instructors.es.html"
PAGES = sorted(set(SITE.rglob("*.html")) - {MOVED})
LESSONS = sorted(SITE.glob("notebooks*/[0-9]*.html"))
INSPECT = """() => {
    const folded = [...document.querySelectorAll("details")].every(one => !one.open);
    document.querySelectorAll("details").forEach(one => one.open = true);
    const prose = document.querySelector("article, body").cloneNode(true);
    prose.querySelectorAll("pre, code, script, style, math").forEach(one => one.remove());
    return {
        folded, prose: prose.textContent,
        links: [...document.links].map(link => link.href),
        sources: [...document.querySelectorAll("[src], link[href]")].map(it => it.src ?? it.href),
        lost: [...document.images].filter(image => !image.naturalWidth).map(image => image.src),
        spill: document.documentElement.scrollWidth - innerWidth,
    };
}"""
THEME_WORDS = """() => {
    const labels = [...document.querySelectorAll("body *")].flatMap(
        one => ["title", "aria-label", "placeholder"].map(name => one.getAttribute(name)));
    const prose = "article > section > :not(.cell)";
    const code = "script, .cell_input, .output:not(:has(.still))";
    document.querySelectorAll(`${prose}, ${code}`).forEach(one => one.remove());
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) labels.push(texts.currentNode.data.trim());
    return labels.filter(label => /[a-z]{2}/.test(label ?? ""));
}"""
CUT_OFF = """() => {
    document.querySelectorAll("details").forEach(one => one.open = true);
    const blocks = [...document.querySelectorAll("article pre")];
    return blocks.filter(one => one.scrollWidth > one.clientWidth).map(one => one.textContent);
}"""
SUBSCRIPT_DROPS = """async () => {
    await document.fonts.ready;
    const all = [...document.querySelectorAll("msub")];
    const tailless = all.filter(one => /^[FGHK]i$/.test(one.textContent));
    const bottom = one => one.getBoundingClientRect().bottom;
    return tailless.map(one => bottom(one.lastChild) - bottom(one.firstChild));
}"""


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    from tests.lab import OFFLINE_CHROMIUM

    chromium = find("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_CHROMIUM)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def phone(browser):
    return browser.new_page(viewport={"width": 390, "height": 800}, offline=True)


@pytest.fixture(scope="module")
def laptop(browser):
    return browser.new_page(viewport={"width": 1366, "height": 768}, offline=True)


def name_of(path):
    return path.relative_to(SITE).as_posix()


def file_of(address):
    return Path(url2pathname(urlsplit(address).path))


def language_of(path):
    return "es" if path.is_relative_to(HOMES["es"]) else "en"


def targets(page, selector):
    addresses = page.eval_on_selector_all(selector, "all => all.map(link => link.href)")
    return [file_of(address) for address in addresses if address.startswith("file:")]


@pytest.mark.parametrize("path", PAGES, ids=name_of)
def test_a_page_is_whole_and_fits(phone, path):
    phone.goto(path.as_uri())
    found = phone.evaluate(INSPECT)
    assert found["folded"] and found["lost"] == [] and found["spill"] <= 0
    assert not re.search(r"\$\$|\\(sum|frac|le|in|text)\b|\$\w+\$|```", found["prose"])
    assert all(source.startswith(("file:", "data:")) for source in found["sources"])
    for link in found["links"]:
        if link.startswith("file:"):
            assert file_of(link).is_file(), link
            assert has(file_of(link), unquote(urlsplit(link).fragment)), link


def has(page, anchor):
    return not anchor or f'id="{anchor}"' in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("path", PAGES, ids=name_of)
def test_only_a_marked_link_changes_the_language(laptop, path):
    """So the sidebar, Next and Previous never do."""
    laptop.goto(path.as_uri())
    language = language_of(path)
    assert laptop.get_attribute("html", "lang") == language
    assert {language_of(target) for target in targets(laptop, "a:not([hreflang])")} == {language}
    (twin,) = targets(laptop, "a.twin")
    assert language_of(twin) != language
    if language == "es" or path in LESSONS:
        assert twin.name == path.name
    for link in laptop.locator("a[hreflang=en]:not(.twin)").all():
        assert "inglés" in link.evaluate("link => link.text + link.nextSibling?.textContent")


@pytest.mark.parametrize("language", HOMES)
def test_next_leads_through_the_whole_course(laptop, language):
    laptop.goto((HOMES[language] / "index.html").as_uri())
    for lesson in sorted((ROOT / EDITIONS[language]).glob("*.ipynb")):
        (following,) = targets(laptop, "a.next-page")
        assert following == SITE / EDITIONS[language] / f"{lesson.stem}.html"
        laptop.goto(following.as_uri())


@pytest.mark.parametrize("name", ["index", "05_crossover", "12_your_own_network", "search"])
def test_the_theme_has_no_english_on_a_spanish_page(laptop, name):
    laptop.goto((HOMES["es"] / f"{name}.html").as_uri())
    spanish = set(laptop.evaluate(THEME_WORDS))
    with laptop.expect_navigation():
        laptop.click("a.twin")
    shared = spanish & set(laptop.evaluate(THEME_WORDS))
    assert shared <= {"elrp", "Furo", "Manual", "Run All Cells", f"{name}.ipynb"}
    assert {"Buscar", "El curso", "Volver arriba"} <= spanish


def test_the_spanish_home_page_says_who_translated_it(laptop):
    laptop.goto((HOMES["es"] / "index.html").as_uri())
    text = laptop.inner_text("article")
    assert "modelo de lenguaje" in text and "Comandos y API (en inglés)" in text


def test_an_old_address_leads_to_its_page(laptop):
    laptop.goto(MOVED.as_uri(), wait_until="commit")
    laptop.wait_for_url((HOMES["es"] / "instructors.html").as_uri())


def search(page, language, query):
    """The summary and the links that the sidebar's search box leads to."""
    page.goto((SITE / EDITIONS[language] / "00_tour.html").as_uri())
    page.fill(".sidebar-search", query)
    page.press(".sidebar-search", "Enter")
    summary = page.inner_text(".search-summary:not(:empty)")
    return summary, page.eval_on_selector_all(".search a", "all => all.map(link => link.href)")


@pytest.mark.parametrize(
    ("language", "word", "summary"),
    [("en", "roulette", "Search finished"), ("es", "ruleta", "Se encontr")],
)
def test_the_search_keeps_to_its_language(laptop, language, word, summary):
    said, links = search(laptop, language, word)
    assert said.startswith(summary)
    assert SITE / EDITIONS[language] / "04_selection.html" in map(file_of, links)
    assert {language_of(file_of(link)) for link in links} == {language}


def test_a_search_that_finds_nothing_says_so_in_spanish(laptop):
    said, links = search(laptop, "es", "zzzz")
    assert said.startswith("No se encontró") and links == []


@pytest.mark.parametrize(
    ("language", "usual", "typed"),
    [
        ("es", "mutación", "mutacion"),
        ("es", "población inicial", "POBLACION inicial"),
        ("es", "diseño", "diseno"),
        ("es", "periodo", "período"),
        ("en", "depósito", "deposito"),
    ],
)
def test_the_search_ignores_accents(laptop, language, usual, typed):
    _, links = search(laptop, language, usual)
    assert links and search(laptop, language, typed)[1] == links


@pytest.mark.parametrize("path", LESSONS, ids=name_of)
def test_a_lesson_shows_a_picture_on_its_first_screen(laptop, path):
    laptop.goto(path.as_uri())
    assert laptop.locator(".cell_output img").first.bounding_box()["y"] < 768 - 100
    assert "check_parameters" not in laptop.inner_text("article")
    laptop.locator("details.hide summary").nth(1).click()
    assert "check_parameters" in laptop.inner_text("article")


@pytest.mark.parametrize(
    "name", ["docs/api", "notebooks/01_model", "notebooks-es/09_factorial_analysis"]
)
def test_no_line_of_code_is_cut_off(laptop, name):
    laptop.goto((SITE / f"{name}.html").as_uri())
    assert laptop.evaluate(CUT_OFF) == []


@pytest.mark.parametrize("path", LESSONS, ids=name_of)
def test_each_panel_plays_or_says_how_to_get_the_live_one(laptop, path):
    book = nbformat.read(ROOT / path.relative_to(SITE).with_suffix(".ipynb"), as_version=4)
    outputs = [output for cell in book.cells for output in cell.get("outputs", [])]
    texts = [output.get("data", {}).get("text/plain", "") for output in outputs]
    laptop.goto(path.as_uri())
    panels = sum(text.startswith("Interactiv") for text in texts)
    assert laptop.locator(".film, .still").count() == panels
    command = {"en": "run make lab,", "es": 'ejecute make lab ARGS="--lang es"'}[language_of(path)]
    for note in laptop.locator(".still").all_inner_texts():
        assert command in note and f"{path.stem}.ipynb" in note


@pytest.mark.parametrize("edition", EDITIONS.values())
def test_subscripts_sit_below_the_line(laptop, edition):
    laptop.goto((SITE / edition / "01_model.html").as_uri())
    drops = laptop.evaluate(SUBSCRIPT_DROPS)
    assert drops and min(drops) >= 2
    # The site's own font must do it, since a reader may have none for mathematics.
    assert laptop.evaluate("[...document.fonts].map(font => font.status)") == ["loaded"]


@pytest.mark.parametrize("language", HOMES)
def test_the_report_links_back_to_the_site(laptop, language):
    laptop.goto((HOMES[language] / "replication.html").as_uri())
    assert targets(laptop, "article p a") == [HOMES[language] / "report" / "report.html"]
    laptop.goto((HOMES[language] / "report" / "report.html").as_uri())
    laptop.click("nav a:not(.twin)")
    laptop.wait_for_url((HOMES[language] / "index.html").as_uri())


@pytest.mark.parametrize(("language", "play"), [("en", "Play"), ("es", "Reproducir")])
def test_an_animation_plays_without_a_kernel(phone, language, play):
    phone.goto((SITE / EDITIONS[language] / "05_crossover.html").as_uri())
    phone.get_by_role("button", name=play).click()
    phone.wait_for_function(
        "() => { const shown = document.querySelector('.film img');"
        "return shown.src.endsWith('/2.png') && shown.naturalWidth }"
    )


def test_the_spanish_films_have_frames_of_their_own():
    frames = [path.relative_to(SITE) for path in SITE.glob("films/*/0.png")]
    assert frames
    for frame in frames:
        assert (HOMES["es"] / frame).read_bytes() != (SITE / frame).read_bytes(), frame
