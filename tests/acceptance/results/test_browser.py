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
from plysweep.results.plots.style import typeset
from tests.support.stocked import FOUR, read_optima, serving, stock, textbook_factors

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
    page.get_by_role("link", name="What is the layup of each scenario?").click()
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
    expect(page.locator("#vg-tooltip-element")).to_contain_text(typeset(best["layup"]))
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
        page.locator(".mark-rect.role-mark path").first.click(force=True)
        expect(page).to_have_url(re.compile(r"/results/[0-9a-f]{20}$"))


@pytest.mark.filterwarnings("ignore::plysweep.PlysweepWarning")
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


@pytest.fixture(params=[1400, 390])
def screen(page, request):
    page.set_viewport_size({"width": request.param, "height": 844})
    return page


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    settle(page)


def settle(page):
    """Wait for the answer, and see that the page and all its navigation fit the screen."""
    page.wait_for_load_state()
    expect(page.locator("h1")).to_be_visible()  # which a waiting page lacks
    expect(page.locator(".plot:not(:has(svg))")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    for link in page.locator("header a").all():
        expect(link).to_be_in_viewport(ratio=1)
    for plot in page.locator(".plot").all():
        assert plot.evaluate("plot => plot.scrollWidth <= plot.clientWidth")
    expect(page.get_by_role("alert")).to_have_count(0)


def pick(page, name, value):
    if not page.locator("#filters").is_visible():
        page.get_by_role("button", name="Filters").click()
    with page.expect_navigation():
        page.get_by_label(f"Values of {name}", exact=True).select_option(value)
    settle(page)


def test_from_a_campaign_to_its_layups_by_load_ratio(screen, address, url):
    grid = [row for row in read_optima(url) if row["campaign"] == "grid"]
    screen.goto(address)
    follow(screen, "grid")
    failing = sum(not row["holds"] for row in grid)
    expect(screen.locator(".headline")).to_contain_text(f"do not hold{failing}")
    expect(screen.locator("dl").first).to_contain_text("0 to 1: 11 values")
    follow(screen, "Which layup at which load ratio?")
    pick(screen, "a", "508")
    pick(screen, "plies", "48")
    pick(screen, "angles", FOUR)
    with plysweep.connect(url) as db:
        plate = {"campaign": "grid", "a": 508, "plies": 48, "angles": FOUR}
        bands = db.query(by_load_ratio=True, within=0.02, **plate)
        [best] = db.recommend(optimize=True, **plate)
    expect(screen.locator("td.layup")).to_have_text([band.layup for band in bands])
    expect(screen.locator(".plot")).to_contain_text(f"{len(bands)} layups within 2%")
    follow(screen, "Recommend")
    follow(screen, "Proven best")
    expect(screen.locator("td.layup")).to_have_text([best.layup])


def test_recommend_opens_on_a_choice(screen, address):
    screen.goto(f"{address}/recommend")
    for choice in ("ruled", "24 plies of graphite-epoxy"):
        follow(screen, choice)
    expect(screen.locator(".caption")).to_contain_text("over 3 scenarios")


def test_filters_offer_what_exists_and_leave_the_screen_to_the_results(screen, address):
    screen.goto(f"{address}/results?campaign=grid")
    expect(screen.locator("tbody tr").first).to_be_in_viewport(ratio=1)
    expect(screen.locator("input[name=b_mm], input[name=material]")).to_have_count(0)
    options = screen.get_by_label("Values of plies").locator("option")
    expect(options).to_have_text(["any", "24", "48"])
    pick(screen, "a", "127")
    pick(screen, "a/b", "4")  # in place of a, as b does not vary
    expect(screen.locator(".caption")).to_contain_text("a = 508 mm")


@pytest.mark.parametrize("question", ["campaign=panels", "holds=no&status=optimal&sort=id"])
def test_the_load_factor_and_what_governs_are_in_view(screen, address, question):
    screen.goto(f"{address}/results?{question}")
    settle(screen)
    row = screen.locator("tbody tr").first
    factor = row.locator("td[data-name='load factor']")
    for each in (factor, row.locator(".tag.buckling, .tag.strength")):
        expect(each).to_be_in_viewport(ratio=1)
    if "holds" in question:
        expect(factor).to_have_css("color", "rgb(179, 18, 42)")


def test_trying_another_layup_and_downloading_the_report(screen, address, url):
    row = next(r for r in read_optima(url) if r["campaign"] == "ruled" and r["plies"] == 48)
    screen.goto(f"{address}/results/{row['id']}?campaign=ruled")
    settle(screen)
    expect(screen.locator(".headline")).to_be_in_viewport(ratio=1)
    screen.locator(".headline .grown b").select_text()
    assert screen.evaluate("getSelection().toString()") == row["layup"]
    with screen.expect_download() as download:
        screen.get_by_role("link", name="Stress report").click()
    assert row["id"] in download.value.path().read_text(encoding="utf-8")

    screen.get_by_label("Try another layup").fill("[0/9o]s")
    screen.get_by_role("button", name="Analyse").click()
    expect(screen.get_by_role("alert")).to_contain_text("cannot read the layup")
    screen.get_by_label("Try another layup").fill("[0_2/+-45]2s")
    screen.get_by_role("button", name="Analyse").click()
    expect(screen.get_by_text("breaks the scenario's rules")).to_be_visible()
    settle(screen)
    half = [0, 0, 45, -45] * 2
    tried = screen.locator("tbody tr").first
    shown = float(tried.locator("td[data-name='load factor']").text_content())
    assert shown == pytest.approx(min(textbook_factors(half + half[::-1], row)), rel=1e-5)
    expect(tried).to_contain_text("does not hold")


def test_plots_fit_the_screen_and_take_a_title_and_a_size(screen, address):
    for question in ("compare?campaign=grid&by=angles", "plot?campaign=grid,ruled"):
        screen.goto(f"{address}/{question}")
        settle(screen)
    screen.get_by_label("Title", exact=True).fill("Figure 1")
    screen.get_by_label("Size", exact=True).fill("340x600")
    screen.get_by_role("button", name="Redraw").click()
    expect(screen.locator(".plot")).to_contain_text("Figure 1")
    expect(screen.locator(".plot svg")).to_have_attribute("width", "340")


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
