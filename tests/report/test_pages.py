"""The HTML and the PDF of a city whose names are full of markup."""

import base64
import csv
import io
import re
import shutil
from html.parser import HTMLParser

import pandas as pd
import pypdf
import pytest
import venuemix

from tests.helpers.runs import quick_config, run_stages

pytestmark = pytest.mark.xdist_group("pages")
CITY = "<script>alert(1)</script> Zürich 東京"
VENUE, PURPOSE, SCENARIO = "=SUM(1+1)<img src=x>", "$\\frac{$ школа", "_#panic() *学校* </script>"


@pytest.fixture(scope="module")
def layout(tmp_path_factory):
    folder, stays = tmp_path_factory.mktemp("pages"), venuemix.demo_records(600)
    homes = dict(zip(("school-1", "school-2"), (VENUE, "home-of-household-7"), strict=True))
    stays = stays.replace({"location": homes | {"home-7": "home-of-household-7"}, "purpose": {"school": PURPOSE}})
    number = stays.household.str.removeprefix("household-").astype(int)
    stays.assign(x=1000 + number % 25, y=1000 + number // 25).to_csv(folder / "a.csv", index=False)
    config = quick_config(
        {"name": "odd", "label": CITY, "records": folder / "a.csv"},
        scenarios=[{"name": SCENARIO, "close_purposes": [PURPOSE]}],
        report={"title": "Plan & <b>more</b>", "agency": "Santé #1", "disease": "“Pox” [a]"},
    )
    return run_stages(folder / "results", config, draw=True)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += "" if self.lasttag in ("script", "style") else data

    def downloads(self):
        links = (found["href"] for _, found in self.tags if "download" in found)
        return [base64.b64decode(link.split(",")[1]).decode("utf-8-sig") for link in links]


def pdf_text(layout):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(layout.report("pdf")).pages).split())


def test_names_stay_text_in_the_html(layout):
    page = Page(layout.report("html"))
    assert [
        name for name in (CITY, VENUE, PURPOSE, SCENARIO, "Plan & <b>more</b>", "Santé #1") if name not in page.text
    ] == []
    assert sum(tag == "script" and "type" not in found for tag, found in page.tags) == 1
    assert all(found["src"].startswith("data:") and len(found["alt"]) > 20 for tag, found in page.tags if tag == "img")


def test_names_stay_text_in_the_pdf(layout):
    text = pdf_text(layout).replace(" ", "")
    assert [name for name in (CITY, VENUE, PURPOSE, SCENARIO, "“Pox” [a]") if name.replace(" ", "") not in text] == []


def test_names_are_drawn_in_figures_as_they_are(layout):
    assert PURPOSE in (layout.figures / "infections_by_purpose.svg").read_text()
    assert "NotoSansCJK" in (layout.figures / "cost_of_delay.svg").read_text()
    assert {file.stem for file in layout.figures.glob("*.png")} == {file.stem for file in layout.figures.glob("*.svg")}


def test_no_cell_can_run_as_a_formula(layout):
    tables = [file.read_text() for file in layout.tables("summary")] + Page(layout.report("html")).downloads()
    cells = {cell for table in tables for row in csv.reader(io.StringIO(table)) for cell in row}
    assert f"'{VENUE}" in cells
    assert [cell for cell in cells if re.match(r"[=+@]|-[^\d]", cell)] == []


def test_no_household_or_person_id_appears(layout):
    page = Page(layout.report("html"))
    everything = " ".join([page.text, *page.downloads(), pdf_text(layout)])
    assert "a private home" in everything and not re.search(r"(household|person)-\d", everything)


def test_the_first_part_fills_one_page(layout):
    first, second = (page.extract_text() for page in pypdf.PdfReader(layout.report("pdf")).pages[:2])
    assert "How far to trust this" in first and second.startswith("2. The options")


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not chromium:
        pytest.skip("no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


def test_sliders_and_pointing_show_the_table_without_an_error_or_a_request(layout, browser):
    page, faults, address = browser.new_page(), [], layout.report("html").as_uri()
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on(
        "request",
        lambda request: request.url == address or request.url.startswith("data:") or faults.append(request.url),
    )
    page.goto(address)

    def shown(name):
        return float(page.inner_text(f"#{name}").strip("<%"))

    for model, cells in pd.read_csv(layout.table("quarantine_map")).groupby("model"):
        page.select_option("#model", model)
        for row, column in ((0, 0), (8, 4), (5, 2), (7, 1)):
            for slider, steps in (("#alpha", row), ("#delay", column)):
                for key in ("Home", *["ArrowRight"] * steps):
                    page.press(slider, key)
            cell = cells.iloc[5 * row + column]
            assert (shown("alpha-value"), shown("delay-value")) == pytest.approx((cell.alpha, cell.delay_days))
            for name in ("final_size", "points_closed", "visits_lost"):
                assert shown(name.replace("_", "-")) == pytest.approx(100 * cell[name], abs=0.006)

    image = page.locator("#figure-final_size_map_contact img")
    image.hover(position={axis: 0.55 * image.bounding_box()[side] for axis, side in (("x", "width"), ("y", "height"))})
    tau, mu, size, r0 = map(
        float, re.findall(r"(?<![R\d])\d[\d.]*", page.inner_text("#figure-final_size_map_contact .readout"))
    )
    cells = pd.read_csv(layout.table("final_size_map")).query(f"model == 'contact' and recovery_rate == {mu}")
    cell = cells.loc[(cells.transmissibility - tau).abs().idxmin()]
    assert (tau, size, r0) == pytest.approx((cell.transmissibility, 100 * cell.final_size, cell.r0), rel=0.005)
    assert faults == []


def test_it_fits_a_phone_and_reads_without_javascript(layout, browser):
    page = browser.new_context(java_script_enabled=False, viewport={"width": 360, "height": 700}).new_page()
    page.goto(layout.report("html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate("[...document.querySelectorAll('.table')].every(one => one.scrollWidth <= one.clientWidth)")
    assert page.is_visible("#table-quarantine_map_excerpt") and not page.is_visible("#sliders")
