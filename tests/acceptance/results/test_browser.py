"""The results browser in headless Chromium. Any console error, dialog or outside request fails."""

import csv
import os
import re
import shutil
import warnings
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import plysweep
from plysweep.results.display.cell_text import printable
from tests.support.stocked import read_optima, serving, stock

PATIENCE_MS = 120_000


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        names = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
        found = [*map(shutil.which, names), playwright.chromium.executable_path]
        path = next((each for each in found if each and Path(each).exists()), None)
        if path is None:
            reason = "NO CHROMIUM, SO THE BROWSER IS UNTESTED: run `playwright install chromium`"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        expect.set_options(timeout=PATIENCE_MS)
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def address(url, tmp_path_factory):
    with serving(url, tmp_path_factory.mktemp("serve") / "log") as address:
        yield address


@pytest.fixture
def page(browser):
    faults = []

    def keep_local(route):
        if route.request.url.startswith(("http://127.0.0.1:", "file:")):
            route.continue_()
        else:
            faults.append(route.request.url)
            route.abort()

    with browser.new_context(viewport={"width": 1400, "height": 900}) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.route("**/*", keep_local)
        page = context.new_page()
        page.on("console", lambda m: m.type in ("error", "warning") and faults.append(m.text))
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        yield page
    assert faults == []


def apply(page, **filters):
    for name, value in filters.items():
        page.locator(f"input[name={name}]").fill(value)
    with page.expect_navigation():
        page.get_by_role("button", name="Apply").click()


def test_filter_page_plot_open_and_download(page, address, url):
    grid = [row for row in read_optima(url) if row["campaign"] == "grid"]
    page.goto(address)
    page.get_by_role("link", name="grid").click()
    expect(page.locator("#count")).to_have_text("1–50 of 88")
    ids = page.locator("a.id").all_inner_texts()
    page.get_by_role("link", name="Next").click()
    expect(page.locator("#count")).to_have_text("51–88 of 88")
    page.wait_for_load_state()
    assert sorted(ids + page.locator("a.id").all_inner_texts()) == sorted(
        r["id"][:10] for r in grid
    )

    apply(page, a_mm="20 in", plies="48", load_ratio="0.2..0.5")
    assert page.url == f"{address}/results?campaign=grid&a_mm=20+in&plies=48&load_ratio=0.2..0.5"
    chosen = [
        r for r in grid if (r["a_mm"], r["plies"]) == (508, 48) and 0.2 <= r["load_ratio"] <= 0.5
    ]
    chosen.sort(key=lambda row: row["load_factor"])
    page.get_by_role("link", name="load factor").click()
    expect(page.locator("th[aria-sort=ascending]")).to_have_text("load factor")
    expect(page.locator("a.id")).to_have_text([row["id"][:10] for row in chosen])

    page.get_by_text("Download").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    with download.value.path().open(encoding="utf-8") as file:
        assert [row["id"] for row in csv.DictReader(file)] == [row["id"] for row in chosen]

    page.get_by_role("link", name="Plots").click()
    best = chosen[-1]
    point = page.locator(f".mark-symbol path[aria-label*='{best['id']}']")
    point.hover()
    expect(page.locator("#vg-tooltip-element")).to_contain_text(best["layup"])
    point.click()
    expect(page.locator("h1")).to_contain_text(best["id"])
    expect(page.locator(".plot .mark-rect.role-mark path")).to_have_count(48)
    expect(page.get_by_text("SPT's search")).to_be_visible()


def test_us_units_apply_to_what_is_typed(page, address):
    page.goto(f"{address}/results?campaign=grid&b_mm=127")
    with page.expect_navigation():
        page.get_by_role("link", name="US", exact=True).click()
    apply(page, a_mm="20")
    expect(page.locator("#count")).to_have_text("1–44 of 44")
    expect(page.locator(".caption")).to_contain_text("a = 20 in, b = 5 in")


def test_comparisons_and_the_other_plots(page, address):
    page.goto(f"{address}/compare?campaign=grid")
    page.locator("select[name=by]").select_option("angles")
    expect(page.get_by_text("Gain in load factor, against angles = 0 45 90")).to_be_visible()
    expect(page.get_by_text("Spread of the gain")).to_be_visible()
    for question in ("kind=shares", "kind=map", "kind=map&color=mode"):
        page.goto(f"{address}/plot?campaign=grid&{question}")
        page.locator(".mark-rect.role-mark path").first.click()
        expect(page).to_have_url(re.compile(r"/results/[0-9a-f]{20}$"))


def test_labels_stay_text_in_tables_tooltips_and_saved_plots(page, address, url, tmp_path):
    label = "<script>alert(1)</script>"
    page.goto(f"{address}/results?campaign=panels")
    expect(page.get_by_role("cell", name=label)).to_have_count(2)
    with plysweep.connect(url) as db:
        db.plot(tmp_path / "saved.html", campaign="panels", x="a", group_by="label")
    for target in (f"{address}/plot?campaign=panels&x=a", (tmp_path / "saved.html").as_uri()):
        page.goto(target)
        page.locator(".mark-symbol.role-mark path[aria-label*='alert']").last.hover(force=True)
        expect(page.locator("#vg-tooltip-element")).to_contain_text(label)


def test_signing_in_and_watching_a_campaign_arrive(page, sqlite_url, tmp_path):
    plysweep.connect(sqlite_url, create=True).close()
    with serving(sqlite_url, tmp_path / "log", "--token", "s3cret") as address:
        page.goto(f"{address}/login")
        page.get_by_label("Token").fill("s3cret")
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_text("No campaign has been run")).to_be_visible()
        stock(sqlite_url, tmp_path, ["overlap"])
        expect(page.get_by_role("row", name="overlap")).to_contain_text("4 of 4")
        page.close()


def test_a_report_opens_offline_and_fits_the_paper(page, url, tmp_path):
    with plysweep.connect(url) as database:
        labelled = {result.label: result.id for result in database.query() if result.label}
        with warnings.catch_warnings(action="ignore", category=plysweep.PlysweepWarning):
            count = database.report(tmp_path / "report.html", id=list(labelled.values()))
    page.set_viewport_size({"width": 695, "height": 900})  # A4, less its margins
    page.emulate_media(media="print")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("article")).to_have_count(count)
    assert page.evaluate("document.documentElement.scrollWidth") <= 695
    assert page.evaluate(
        "document.images.length && [...document.images].every(i => i.naturalWidth)"
    )
    headings = " ".join(page.locator("h2").all_text_contents())
    assert all(printable(label) in headings for label in labelled)
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) >= count + 2
