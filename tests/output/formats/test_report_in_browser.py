"""The HTML report in headless Chromium."""

import os
import re
import shutil
from pathlib import Path

import pytest

from tests.cli.planner import product, run, write_shop

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
# Chromium would otherwise call home as it starts.
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
A4_WITHIN_MARGINS = {"width": 688, "height": 1017}
TOO_WIDE = """[...document.querySelectorAll('table, svg, dl div, p')]
    .filter(element => element.getBoundingClientRect().right > innerWidth + 1)
    .map(element => element.textContent)"""


def unavailable(reason):
    if os.environ.get("RECOVERY_REQUIRE_BROWSER"):
        pytest.fail(f"{reason}, and RECOVERY_REQUIRE_BROWSER is set")
    pytest.skip(f"{reason}, so the HTML report was not opened in a browser")


@pytest.fixture(scope="module")
def browser():
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        unavailable("Playwright is not installed")
    if not (path := next(filter(None, map(shutil.which, BROWSERS)), None)):
        unavailable("there is no Chromium on PATH")
    with sync_playwright() as playwright:
        yield (started := playwright.chromium.launch(executable_path=path, args=[*OFFLINE, "--no-first-run"]))
        started.close()


@pytest.fixture
def open_report(browser):
    """Opens a file's report, and checks that it asks for nothing else and that nothing in it is refused."""
    page, requests, complaints = browser.new_page(offline=True), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))

    def open_(file):
        assert run("plan", file, "--output", "report.html").exit_code == 0
        address = Path("report.html").resolve().as_uri()
        page.goto(address)
        assert (requests, complaints) == ([address], [])
        assert "://" not in Path("report.html").read_text(encoding="utf-8")
        return page

    yield open_
    page.close()


def as_printed(page):
    page.emulate_media(media="print")
    page.set_viewport_size(A4_WITHIN_MARGINS)
    return page


def test_three_products(open_report):
    """Three lines like the one that `tests/cli/planner.py` works out lose 3 × 247.20."""
    page = open_report(write_shop(product(), product("<b>cog</b>"), product("<img src=x>")))

    assert page.title() == "Shop: recovery plan"
    assert page.locator("dd").all_inner_texts() == ["$741.60", "$3,578.40", "3 of 9", "9 of 9"]
    assert page.locator("figure svg").bounding_box()["height"] > 200
    assert page.locator("#schedule tbody tr:not(.aside)").count() == 9
    assert page.get_by_role("cell", name="<b>cog</b>", exact=True).first.is_visible()
    assert page.locator("b, img, script").count() == 0
    assert as_printed(page).evaluate(TOO_WIDE) == []
    assert 2 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 3


def test_two_hundred_products_have_a_short_overview_and_every_job(open_report):
    page = open_report(write_shop(*(product(f"part {number}") for number in range(200))))

    assert page.locator("dd").first.inner_text() == "$49,440.00"
    assert page.locator("#plan tbody tr").count() < 60
    assert page.locator("#schedule tbody tr:not(.aside)").count() == 600
    assert page.locator("nav a[href='#appendix']").is_visible()
    assert page.locator("#appendix table").first.locator("tbody tr").count() == 200
    assert as_printed(page).evaluate(TOO_WIDE) == []


def test_many_cycles_long_names_and_large_figures_fit_the_paper(open_report):
    huge = {"demand": 8e6, "production_rate": 1e7, "lot_size": 8e7, "price": 1e4}
    gear = product("a gear with a long name " * 3, line="x" * 60, **huge)
    page = open_report(write_shop(gear, recovery_cycles=50, stopped_at="2026-12-21 09:30"))

    assert page.get_by_role("columnheader", name="cycle 50").is_visible()
    assert as_printed(page).evaluate(TOO_WIDE) == []


def test_pointing_at_an_order_fades_the_others_and_steps_fit_the_paper(open_report):
    page = open_report(str(Path(__file__).parents[2] / "step_cases" / "tiny-tool-crew.yaml"))
    faded = "[...document.querySelectorAll('.order')].map(each => getComputedStyle(each).opacity < 1)"

    assert page.locator("figure svg").count() == 2
    assert page.evaluate(faded) == [False] * 5
    page.locator(".order").first.locator("text").first.hover()
    assert page.evaluate(faded) == [False, *[True] * 4]
    assert as_printed(page).evaluate(TOO_WIDE) == []
