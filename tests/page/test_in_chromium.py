"""The page as a designer uses it. The figures that it shows are checked against the command that it offers."""

import json
import re
import zipfile

import projects
import pytest
import samples
import trimesh
from conftest import chromium
from playwright.sync_api import expect, sync_playwright
from served import PATIENCE_S, QUICK, Server, assert_same_figures, rows_of

START = QUICK | {"scenario": "ECSS moderate", "horizon_years": "30"}  # in which an answer is cheap
STAGED = ("lifetime", "verdicts", "remedies", "window", "assumed", "collisions", "reproduce", "figures")
expect.set_options(timeout=1000 * PATIENCE_S)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as started:
        yield started


@pytest.fixture(scope="module")
def tab():
    program = chromium()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-software-rasterizer"]
        )
        yield browser.new_page(viewport={"width": 1280, "height": 800})
        browser.close()


@pytest.fixture
def page(tab, server):
    """The page with its first answer. No script may fail or show a dialog, and no request may go elsewhere."""
    tab.goto(f"{server.link}status")
    tab.evaluate("text => { sessionStorage.clear(); localStorage.design = text }", json.dumps({"values": START}))
    seen = []

    def note(event):
        seen.append(getattr(event, "url", str(event)))

    for event in ("request", "pageerror", "dialog"):
        tab.on(event, note)
    tab.goto(server.link)
    yield answered(tab)
    for event in ("request", "pageerror", "dialog"):
        tab.remove_listener(event, note)
    tab.unroute_all()
    assert [each for each in seen if not each.startswith(server.link)] == []


def answered(page):
    expect(page.locator("#status")).to_contain_text(re.compile("complete|fault"))
    assert page.inner_text("#status").endswith("The answer is complete."), page.locator(".fault").all_inner_texts()
    assert stale(page) == []
    return page


def stale(page):
    marked = page.locator("section:has(.stale-mark:visible)").evaluate_all("all => all.map(each => each.id)")
    return [name for name in STAGED if name in marked]


def field(page, label):
    return page.get_by_label(label, exact=True)


def verdict(page, rule):
    return page.locator(f"[data-rule={rule}] .mark b").text_content()


def downloaded(page, control, path):
    with page.expect_download() as download:
        control.click()
    download.value.save_as(path)
    return path


def checked_rows(page, folder):
    """Download the files, run the command beside them, and compare all that the page shows with its rows."""
    answered(page)
    zipfile.ZipFile(downloaded(page, page.locator("#download"), folder / "design.zip")).extractall(folder)
    rows = rows_of(page.get_by_role("group", name="Command").text_content(), folder)
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    assert_same_figures(page.locator("#figures tr").evaluate_all(cells), rows)
    for row in rows:
        assert verdict(page, row["rule"]) == row["verdict"]
        assert f"is {row['judged_years']:.2f} years" in page.inner_text(f"[data-rule={row['rule']}]")
    return rows


def drop(page, name, content):
    transfer = page.evaluate_handle(
        """([name, bytes]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([new Uint8Array(bytes)], name));
            return transfer;
        }""",
        [name, list(content)],
    )
    page.dispatch_event("#answers", "drop", {"dataTransfer": transfer})


def test_a_change_of_height_turns_a_verdict_and_survives_a_reload(page, tmp_path):
    assert verdict(page, "fcc") == "pass"
    field(page, "Height").focus()
    page.keyboard.press("PageUp")
    assert field(page, "Perigee (km)").input_value() == "580"
    (fcc, *_) = checked_rows(page, tmp_path)
    assert fcc["verdict"] == "fail"
    assert f"{fcc['lifetime_p50_years']:.1f} years" in page.inner_text("#headline")
    assert f"{fcc['min_perigee_km']} to {fcc['max_perigee_km']} km" in page.inner_text("#window")
    assert f"{fcc['collision_1cm']:.1e}".replace("e-0", "e-") in page.inner_text("#collisions")
    page.reload()
    assert field(answered(page), "Perigee (km)").input_value() == "580" and verdict(page, "fcc") == "fail"


def test_a_click_on_a_remedy_applies_it(page, tmp_path):
    field(page, "Perigee (km)").fill("580")
    answered(page).get_by_role("button", name=re.compile("after the mission for the FCC")).click()
    assert checked_rows(page, tmp_path)[0]["verdict"] == "pass"
    assert "disposal_area_m2" in page.inner_text("#texts")
    page.get_by_role("button", name="Undo").click()
    assert field(page, "Disposal area (m²)").input_value() == ""


def test_a_pasted_tle(page, tmp_path):
    damaged = samples.tle().replace("51.6000", "51.7000")
    field(page, "Paste a TLE").fill(damaged)
    expect(page.locator("#pasted-fault")).to_contain_text("checksum")
    assert stale(page) == list(STAGED) and field(page, "Paste a TLE").input_value() == damaged
    field(page, "Paste a TLE").fill(samples.tle())
    assert checked_rows(page, tmp_path)[0]["drag_source"] == "single_set"
    shown = [field(page, label).input_value() for label in ("Name", "Inclination (°)", "Mass (kg)", "Mission (years)")]
    assert shown == ["TESTSAT 1", "51.6", "", ""]  # the example's craft and mission have made way


def test_a_dropped_mesh(page, tmp_path):
    drop(page, "my craft.stl", trimesh.creation.box([200, 200, 300]).export(file_type="stl"))
    expect(page.locator("#mesh_unit-fault")).to_be_visible()  # an STL file has no unit, and none is guessed
    field(page, "Mesh unit").select_option("mm")
    checked_rows(page, tmp_path)
    (row,) = rows_of("orbitfall lifetime --config design.yaml", tmp_path)
    assert row["ballistic_m2_kg"] == pytest.approx(2.2 * (0.32 / 4) / 4, rel=0.01)  # a quarter of its surface


def test_a_mistake_is_shown_at_its_field_and_mended(page):
    before, mass = page.inner_text("#verdicts-body"), field(page, "Mass (kg)")
    mass.fill("<b>4</b> lb")
    expect(mass).to_have_accessible_description(re.compile("'<b>4</b> lb' is not a finite number"))
    assert (mass.input_value(), mass.get_attribute("aria-invalid")) == ("<b>4</b> lb", "true")
    assert stale(page) == list(STAGED)
    assert all(page.locator(button).is_disabled() for button in ("#build", "#pin", "#download"))
    mass.fill("4,0")
    assert answered(page).inner_text("#verdicts-body") == before
    assert page.locator(".fault:visible").count() == 0


def test_a_late_or_a_broken_answer_never_looks_current(page):
    held = []
    page.route("**/answer", lambda route: held.append(route))

    def ask(perigee_km):
        with page.expect_request("**/answer"):
            field(page, "Perigee (km)").fill(perigee_km)
        page.wait_for_timeout(100)
        return held[-1]

    # During a drag an answer runs on until the next is asked for. Here the timer for that never fires.
    older = ask("400")
    field(page, "Height").evaluate(
        """slider => {
            const own = setTimeout;
            setTimeout = () => -1;
            slider.value = 590;
            slider.dispatchEvent(new Event("input"));
            setTimeout = own;
        }"""
    )
    before = page.inner_text("#headline")
    older.fulfill(response=older.fetch())
    expect(page.locator("#headline")).not_to_have_text(before)
    page.wait_for_timeout(200)
    assert stale(page) == list(STAGED)

    newer = ask("600")
    lines = newer.fetch().text().splitlines(keepends=True)
    newer.fulfill(body="".join(lines[: next(n for n, line in enumerate(lines) if '"stage": "verdicts"' in line)]))
    expect(page.get_by_role("alert")).to_contain_text("The server does not answer")
    assert set(STAGED) - set(stale(page)) == {"lifetime", "reproduce"} and page.locator("#pin").is_disabled()
    page.unroute_all()  # the server is back, and the page asks again by itself
    expect(page.get_by_role("alert")).to_be_hidden()
    assert verdict(answered(page), "fcc") == "fail"


def test_four_pins_on_one_chart_by_keyboard_and_on_a_phone(page):
    name = "<img src=x onerror=alert(1)> $(a)"
    changes = [("Name", name), ("Perigee (km)", "400"), ("Mass (kg)", "6"), ("Mass (kg)", "8")]
    for label, text in changes:
        field(page, label).fill(text)
        expect(page.locator("#pin")).to_be_enabled()
        page.locator("#pin").press("Enter")
    assert page.locator("#chart .curve.pin").count() == 4
    page.get_by_role("button", name="Load pin 1").press("Enter")
    assert field(answered(page), "Perigee (km)").input_value() == "500" and page.locator("#pin").is_disabled()
    assert name in page.text_content("#texts") and page.locator("img").count() == 0

    page.locator("#chart").press("Home")
    starts_km = [int(km) for km in re.findall(r"pin \d: (\d+) km", page.inner_text("#readout"))]
    assert starts_km == [500, 400, 400, 400] and "2027-06-01" in page.inner_text("#readout")
    unnamed = "all => all.filter(each => !each.labels.length && !each.textContent && !each.ariaLabel).length"
    assert page.locator("input, select, textarea, button, progress").evaluate_all(unnamed) == 0
    for width in (360, 800, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_timeout(200)  # for the chart to be drawn again
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_pdf_is_built_and_has_the_pages_verdicts(page, tmp_path):
    field(page, "Name").fill(projects.NAMES[2])
    sentences = answered(page).locator("#verdicts li > p:first-of-type").all_inner_texts()
    page.get_by_role("button", name="Build the PDF").click()
    expect(page.locator("#build-status")).to_contain_text(re.compile(r"\d+ of \d+ steps|failed"))
    expect(page.locator("#build-stop")).to_be_hidden()
    assert page.inner_text("#build-status") == "Ready:"
    text = projects.pdf_text(downloaded(page, page.get_by_role("link", name="assessment.pdf"), tmp_path / "a.pdf"))
    expected = [projects.NAMES[2], page.inner_text("#headline"), *(each.split(", and")[0] for each in sentences)]
    assert len(expected) == 6 and [words for words in expected if words not in text] == []
    field(page, "Perigee (km)").fill("501")
    assert page.inner_text("#build-status").startswith("Out of date")
