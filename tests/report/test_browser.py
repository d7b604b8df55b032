"""The pages in a real browser."""

import shutil

import pytest

from grader.report.html import render_index, render_report
from tests.report.results import awkward, classroom, failed, failed_case, passed_case, result

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
OFFLINE = ["--disable-component-update", "--disable-sync"]
UNFOLD = "document.querySelectorAll('details').forEach(details => details.open = true)"


def index(results, **more):
    return render_index(results, title=results[0].title, **more)


def awkward_index():
    text = awkward().id
    return index([awkward(), result()], ignored=[(text, text)], notes=[(text, text)])


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("Chromium is not on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=QUIET + OFFLINE)


@pytest.fixture
def visit(browser, tmp_path):
    """Open a page at a phone's width. Any console message, error, dialog or request fails the test."""
    page, file, trouble = browser.new_page(viewport={"width": 320, "height": 700}), tmp_path / "page.html", []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda happening: trouble.append(happening))
    page.on("request", lambda request: request.url == file.as_uri() or trouble.append(request.url))

    def open_page(html):
        file.write_text(html, encoding="utf-8")
        page.goto(file.as_uri())
        return page

    yield open_page
    page.close()
    assert trouble == []


@pytest.mark.parametrize("render", [lambda: render_report(awkward()), awkward_index], ids=["report", "index"])
def test_student_text_stays_text_and_fits_a_phone(visit, render):
    page = visit(render())
    page.evaluate(UNFOLD)
    assert page.locator("body script, img").count() == 0
    assert "<script>alert(1)</script>" in page.inner_text("main")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_dark_mode_is_dark_on_screen_but_not_on_paper(visit):
    page = visit(render_report(result()))
    brightness = "Number(getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0])"
    page.emulate_media(color_scheme="dark")
    assert page.evaluate(brightness) < 50
    page.emulate_media(media="print")
    assert page.evaluate(brightness) == 255


def test_print_unfolds_the_evidence_for_lost_points(visit):
    page = visit(render_report(result(failed(cases=(failed_case(), failed_case(), passed_case())))))
    unfolded = "[...document.querySelectorAll('.case')].map(details => details.offsetHeight > 200)"
    assert page.evaluate(unfolded) == [True, False, False]
    page.emulate_media(media="print")
    assert page.evaluate(unfolded) == [True, True, False]


def test_a_class_of_3000_can_be_sorted_searched_and_shown_whole(visit):
    page = visit(index(classroom(3000)))
    shown = "[...scores.tBodies[0].rows].filter(row => row.offsetHeight).map(row => row.cells[0].textContent)"
    assert len(page.evaluate(shown)) == 200
    page.click("#scores th:nth-child(3) button")
    assert page.evaluate(shown)[:3] == ["s0", "s3", "s6"]  # 5 comes before 10: as numbers, not as text
    page.click("#scores th:nth-child(3) button")
    assert page.evaluate(shown)[:3] == ["s1", "s2", "s4"]
    page.fill("#search", "S2999")
    assert page.evaluate(shown) == ["s2999"]
    page.fill("#search", "")
    page.click("#all")
    assert len(page.evaluate(shown)) == 3000
