"""The documents, as a reader gets them."""

import base64
import html
import io
import json
import re
from xml.etree import ElementTree

import projects
import pypdf
import pytest
import samples
import typst
from conftest import ROOT, TEXTBOOK, chromium, command, csv_rows, scenario
from designs import CERTAIN, lasting
from matplotlib.image import imread

from orbitfall.assessment import summary
from orbitfall.assessment.assessor import Assessor
from orbitfall.inputs.settings.config import Config
from orbitfall.prediction.environment import Environment
from orbitfall.report import formats
from orbitfall.report.figures import plots

EQUATIONS = [f"({section}.{k})" for section, last in ((1, 14), (2, 13), (3, 14)) for k in range(1, last + 1)]
QUICK = {"uncertainty": {"samples": 10}, "sweeps": {"samples": 2, "launch_date": {"steps": 3}}}


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    real = {"name": "real", "atmosphere": {"model": "calibrated"}}
    sweeps = QUICK["sweeps"] | {
        "atmosphere": [{"scenario": projects.NAMES[2], "parameter": "scale_height_km", "values": [50, 70]}]
    }
    cases = [{"name": projects.NAMES[0], "perigee_km": 520, "apogee_km": 520, "area_m2": 0.01}, *projects.CASES[1:]]
    cases.append({"name": "W" * 120, "perigee_km": 300, "apogee_km": 300})
    folder = projects.create(
        tmp_path_factory.mktemp("report"), cases, scenarios=[*projects.SCENARIOS, real], **QUICK | {"sweeps": sweeps}
    )
    command("run", "--", "all", "assessment", cwd=folder)
    assert not list(folder.rglob("hit"))
    return folder / "reports"


def test_every_equation_stands_under_its_number(reports):
    assert re.findall(r'class="number">(.*?)<', (reports / "report.html").read_text(encoding="utf-8")) == EQUATIONS
    text = projects.pdf_text(reports / "report.pdf")
    assert [number for number in EQUATIONS if number not in text] == []


def test_the_pdf_has_the_notes_sections_as_bookmarks_and_page_numbers(reports):
    reader = pypdf.PdfReader(reports / "report.pdf")
    assert [entry.title for entry in reader.outline if not isinstance(entry, list)] == [
        "Summary", "1. Kepler motion", "2. Atmospheric perturbation, circular motion",
        "3. Atmospheric perturbation, elliptic motion", "Remarks", "Beyond the note", "Appendix A. Scenario comparison",
        "Appendix B. Errata", "Appendix C. Validation", "Appendix D. Provenance",
    ]  # fmt: skip
    assert reader.pages[2].extract_text().split()[-1] == "3"


@pytest.mark.parametrize("document", ["report", "assessment"])
def test_nothing_runs_off_a_page(reports, document):
    pages = typst.compile(str(reports / "work" / f"{document}.typ"), root=str(reports), format="png", ppi=30)
    for page in pages:
        pixels = imread(io.BytesIO(page))[..., :3]
        assert pixels[:, :15].min() == pixels[:, -15:].min() == pixels[-6:].min() == 1


def test_names_appear_as_typed(reports):
    page, text = (reports / "report.html").read_text(encoding="utf-8"), projects.pdf_text(reports / "report.pdf")
    assert "<script" not in page
    drawn = {
        node.text for path in reports.glob("figures/*.svg") for node in ElementTree.parse(path).iterfind(".//{*}text")
    }
    for name in projects.NAMES:
        assert name in html.unescape(page)
        assert name.replace(" ", "") in text.replace(" ", "")
        assert name in drawn
    assert "'=1+1" in (reports / "tables/lifetimes.csv").read_text(encoding="utf-8")


def test_the_html_holds_every_figure_as_a_vector(reports):
    embedded = {
        base64.b64decode(data)
        for data in re.findall(r"svg\+xml;base64,([^\"]+)", (reports / "report.html").read_text(encoding="utf-8"))
    }
    figures = [path.read_bytes() for path in reports.glob("figures/*.svg") if not path.name.startswith("assessment")]
    assert len(figures) == 14
    assert embedded == set(figures)
    assert not any(b"<image" in figure for figure in figures)


def test_the_prose_quotes_the_tables(reports):
    rows = [row for row in csv_rows(reports / "tables/lifetimes.csv") if row["scenario"] == "real"]
    longest_days = max(float(row["lifetime_days"]) for row in rows)
    assert f"to {longest_days:,.0f} days" in projects.pdf_text(reports / "report.pdf", slice(1))
    assert "Lifetimes in each scenario" in projects.pdf_text(reports / "report.pdf", slice(1))
    assert len(csv_rows(reports / "tables/spheres.csv")) == 14
    assert "too dense" in projects.pdf_text(reports / "report.pdf")


def test_methods_outside_their_range_are_marked(reports):
    rows = csv_rows(reports / "tables/methods.csv")
    valid = {
        row["method"]: row["valid"]
        for row in rows
        if row["name"] == projects.NAMES[1] and row["scenario"] == "standard"
    }
    assert valid == {
        "closed_form": "false",
        "bessel": "true",
        "asymptotic": "true",
        "averaged": "true",
        "direct": "true",
    }


def test_page_one_of_the_assessment_has_the_verdicts_and_the_fan(reports):
    first = projects.pdf_text(reports / "assessment.pdf", slice(1))
    assert all(
        text in first for text in ("FCC 5-year rule", "French rule", "Years from the epoch", "not a certification")
    )
    assert first.count("against a limit of") + first.count("lies beyond the horizon") == 4
    assert "marginal fail" not in first
    assert "the launch at the epoch" in first.partition("What the verdicts rest on")[2]
    failed = [row for row in csv_rows(reports / "tables/assessment.csv")[:4] if row["verdict"] == "fail"]
    assert f"a perigee of {failed[0]['max_perigee_km']}" in first.partition("The smallest change")[2]
    whole = projects.pdf_text(reports / "assessment.pdf")
    assert all(text in whole for text in ("47 CFR 25.283(e)", "STELA flux", "share two solar cycles", "Share that was"))
    assert "the chance of a collision, is estimated at" in first
    assert all(text in whole for text in ("DAS or DRAMA", "close approaches a year", "Constellations' shells"))
    rows = csv_rows(
        command(
            "assess", "--config", "config/config.yaml", "--scenario", "real", "--format", "csv", cwd=reports.parent
        ).stdout
    )
    for ours, theirs in zip(csv_rows(reports / "tables/assessment.csv"), rows, strict=True):
        assert float(ours["max_perigee_km"]) == pytest.approx(float(theirs["max_perigee_km"]))
        assert float(ours["collision_1cm"]) == pytest.approx(float(theirs["collision_1cm"]))


def test_a_fan_ends_at_the_reentry_and_shows_where_each_verdict_turns():
    config = Config.model_validate(scenario(TEXTBOOK, uncertainty=CERTAIN))
    case = lasting(4, mission_years=2)
    fan = summary.fan(Assessor(case, Environment(config.scenarios[0], config), config, 1))
    lines = {line.get_label(): line.get_data() for line in plots.fans([plots.FanPanel("x", fan, 120)]).axes[0].lines}
    years, heights_km = lines["Median"]
    assert (years[-1], heights_km[-1]) == pytest.approx((4, 120), rel=1e-3)
    assert heights_km[-2] > 120
    assert lines["Limit: FCC 5-year rule"][0][0] == pytest.approx((2 + 5) / 1.05)
    assert f"Limit: US 25-year rule, at {(2 + 25) / 1.05:.1f} years" in lines


def test_sweeps_move_the_right_way(reports):
    rows = [
        row for row in csv_rows(reports / "tables/sweep_map.csv") if row["case"] == "0" and row["lifetime_p50_years"]
    ]
    lowest = [float(row["lifetime_p50_years"]) for row in rows if row["perigee_km"] == rows[0]["perigee_km"]]
    assert lowest == sorted(lowest, reverse=True) != lowest[::-1]
    thin, thick = (float(row["lifetime_p50_years"]) for row in csv_rows(reports / "tables/sweep_atmosphere.csv")[:2])
    assert thin > thick  # above the reference height a greater scale height is denser
    assert len({row["lifetime_p50_years"] for row in csv_rows(reports / "tables/sweep_launch_date.csv")[:3]}) == 3


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    program = chromium()
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program) as browser:
        yield browser


@pytest.mark.parametrize("document", ["report", "assessment"])
@pytest.mark.parametrize("width", [360, 1280])
def test_in_chromium(reports, browser, document, width):
    page, events = browser.new_page(viewport={"width": width, "height": 800}, offline=True), []
    for event in ("request", "pageerror", "dialog"):
        page.on(event, lambda seen: events.append(getattr(seen, "url", "script")))
    page.goto(address := (reports / f"{document}.html").as_uri())
    assert [url for url in events if not url.startswith("data:")] == [address]
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0 && image.alt)")
    assert page.evaluate("[...document.querySelectorAll('nav a')].every(link => document.querySelector(link.hash))")
    assert page.evaluate("document.fonts.ready.then(fonts => [...fonts].map(font => font.status))") == ["loaded"]
    page.locator("nav a").last.click()
    assert page.evaluate("scrollY") > 2000
    page.close()


def test_the_prose_holds_when_nothing_is_round_and_nothing_falls(tmp_path):
    cases = [{"name": "high", "perigee_km": 2500, "apogee_km": 9000}]
    projects.create(tmp_path, cases, scenarios=[{"name": "one", "atmosphere": TEXTBOOK}], horizon_years=1, **QUICK)
    command("run", "--", "all", "assessment", cwd=tmp_path)
    text = projects.pdf_text(tmp_path / "reports/report.pdf")
    assert all(
        words in text
        for words in (
            "1 case in 1 scenario",
            "no case re-enters",
            "No case has a circular orbit",
            "There is one scenario",
        )
    )
    assert not re.search(r"\b(None|nan|inf)\b|Beyond the note", text)
    assert "No rule applies" in projects.pdf_text(tmp_path / "reports/assessment.pdf")


def test_the_prose_holds_when_no_drag_is_known(reports, write, tmp_path):
    projects.borrow_checks(reports.parent, tmp_path)
    write("config/config.yaml", "cases: a.tle\n")
    write("config/a.tle", samples.tle(bstar="-10000-4"))
    command("run", "--", "all", "assessment", cwd=tmp_path)
    assert "no estimate of drag" in projects.pdf_text(tmp_path / "reports/report.pdf")
    assert "No verdict can be given" in projects.pdf_text(tmp_path / "reports/assessment.pdf")


def test_an_assessment_shows_its_element_sets_and_gives_no_raw_warning(write, tmp_path):
    """One object is in its last hours, and one holds its orbit."""
    plunge = [
        samples.OMM | {"EPOCH": f"2021-03-{10 + k}", "MEAN_MOTION": 12.5 + 0.3 * k, "ECCENTRICITY": 0.172 - 0.0132 * k}
        for k in range(12)
    ]
    held = [samples.OMM | {"NORAD_CAT_ID": 2, "OBJECT_NAME": "HELD", "EPOCH": f"2021-03-{10 + k}"} for k in range(20)]
    write("config/a.json", json.dumps(plunge + held))
    about = {"mission": "Last light", "author": "The flight dynamics team"}
    write("config/config.yaml", json.dumps({"cases": "a.json", "assessment": about} | QUICK))
    assert "Warning" not in command("run", "--", "assessment", cwd=tmp_path).stderr
    first, whole = (projects.pdf_text(tmp_path / "reports/assessment.pdf", pages) for pages in (slice(1), slice(None)))
    assert all(text in first for text in about.values())
    assert all(
        text in whole for text in ("The fit", "Orbit held or moved", "The orbit is held", "Timeline", "area is unknown")
    )
    assert not re.search(r"\b(us25|fcc)\b|[{}]", whole)
    assert len(csv_rows(tmp_path / "reports/tables/assessment_element_sets.csv")) == 32


def test_formats():
    assert [formats.significant(x) for x in (0.012345, -1234.5, 9.996, 3.7e-12)] == [
        "0.0123",
        "−1,234",
        "10.0",
        "3.70×10⁻¹²",
    ]
    assert (formats.rounded_down(499.9), formats.rounded_up(0.09801), formats.chance(0.998)) == (
        "499",
        "0.0981",
        "99.8%",
    )


@pytest.mark.parametrize("release", ["ef19875", "f362341"])
def test_tables_start_with_the_released_columns(reports, release):
    for name, header in json.loads((ROOT / "tests/release" / release / "interface.json").read_bytes())[
        "tables"
    ].items():
        now = (reports / "tables" / name).read_text(encoding="utf-8").splitlines()[0].split(",")
        assert now[: header.count(",") + 1] == header.split(","), name
