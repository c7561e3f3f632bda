"""The page's answers, and the command and files that it offers for them, without a server or a browser."""

import asyncio
import dataclasses
import io
import json
import subprocess
import sys
import zipfile

import formats
import pytest
import samples
from served import QUICK, assert_same_figures, rows_of

from orbitfall.assessment.rows import Outcome, Verdict
from orbitfall.cli.options import CaseOptions
from orbitfall.common import limits
from orbitfall.common.errors import Failure, InputError
from orbitfall.inputs.flags import CRAFT_FLAGS, ORBIT_FLAGS
from orbitfall.page import answers, assets, faults, fields, file_contents, reproduction, shell, warm_up, wording
from orbitfall.page.design import Design, read
from orbitfall.page.uploads import Uploads
from orbitfall.page.work import Workers

FEW = {"samples": "12"}
FLEET = [
    formats.Craft("A", 90001, 400, 420, 2019, "2022-01-01"),
    formats.Craft("B", 90002, 450, 470, 2020, "2020-12-01"),
]
BALLISTIC = samples.SEPARATION + "  ballistic_coef_kg_per_m2: 50\n  mission_end: 2022-01-01\n"
NAMES = ["Ørsted 1", "it's", '"a" b', "$(touch hit) `touch hit`", "a; b & c > hit", "--mass", "%OS%!", "a\\", "#1", "*"]


@pytest.fixture
def uploads(tmp_path):
    return Uploads(tmp_path / "uploads")


def design_of(uploads, values, orbit=None, **more):
    async def chunks():
        yield orbit.encode() if isinstance(orbit, str) else orbit

    if orbit:
        upload = asyncio.run(uploads.receive("orbit.txt", chunks()))
        upload.kind, more["orbit"] = file_contents.described(upload.path)["kind"], upload.id
    return Design(values=values, **more)


def stages_of(design, uploads):
    """Return the stages by name, as the browser gets them."""
    return {each["stage"]: json.loads(json.dumps(each, allow_nan=False)) for each in answers.stages(design, uploads)}


def unpacked(design, uploads, folder, **system):
    files = reproduction.of(read(design, uploads), **system)
    zipfile.ZipFile(io.BytesIO(files.zipped())).extractall(folder)
    return files


def faults_of(design, uploads):
    with pytest.raises(InputError) as caught:
        read(design, uploads)
    return {fault["field"]: fault["text"] for fault in faults.described(caught.value, uploads)["faults"]}


@pytest.mark.parametrize(
    ("values", "orbit"),
    [
        (QUICK | {"manoeuvrable": "true", "perigee_km": "560", "thrust_n": "0,01", "scenario": "ECSS moderate"}, None),
        (QUICK | {"perigee_km": "470", "confidence": "0.7", "mission_years": "1"}, None),
        (QUICK | {"perigee_km": "2500", "horizon_years": "30", "scenario": "us76", "margin": "1.2"}, None),
        (FEW | {"mass_kg": "1", "area_m2": "1"}, samples.tle(motion=15.1, bstar=" 50000-4")),
        (FEW, samples.tle(bstar="-25000-3")),
    ],
    ids=["burns", "confidence", "out of scope", "overruled by its flight", "no drag"],
)
def test_the_page_says_what_its_command_says(uploads, tmp_path, values, orbit):
    design = design_of(uploads, values, orbit)
    stages = stages_of(design, uploads)
    unpacked(design, uploads, tmp_path)
    rows = rows_of(stages["case"]["command"], tmp_path)
    assert_same_figures(stages["remedies"]["figures"], rows)
    assert stages["verdicts"]["verdicts"] == stages["remedies"]["verdicts"]  # the early ones are final
    for shown, row in zip(stages["verdicts"]["verdicts"], rows, strict=True):
        assert shown["verdict"] == row["verdict"]
        assert shown["qualifier"] or row["safety"] != "marginal"
    # The window and the collision estimate say these notes in words of their own.
    retold = {"no_window", "window_would_open", "collision_estimate"}
    said = json.dumps(stages, ensure_ascii=False)
    assert [
        note for row in rows for note in row["notes"] if note["code"] not in retold and note["text"] not in said
    ] == []


def test_the_first_curve_is_that_of_the_lifetime_command(uploads, tmp_path):
    stages = answers.stages(Design(values=fields.EXAMPLE), uploads)
    case, nominal = next(stages), next(stages)
    (row,) = rows_of(case["command"].replace("assess", "lifetime"), tmp_path)
    assert nominal["years"][-1] * 365.25 == pytest.approx(row["lifetime_days"], abs=1e-3)


def test_each_remedy_passes_once_it_is_applied(uploads):
    values = QUICK | {"perigee_km": "560", "apogee_km": "580", "scenario": "ECSS moderate"}
    fcc = stages_of(Design(values=values), uploads)["remedies"]["remedies"]["rules"][0]
    assert fcc["title"].startswith("FCC") and len(fcc["ways"]) == 3
    for way in fcc["ways"]:
        stages = answers.stages(Design(values=values | way["changes"]), uploads)
        assert next(each for each in stages if "verdicts" in each)["verdicts"][0]["verdict"] == "pass", way


@pytest.mark.parametrize("form", formats.FORMATS)
def test_the_config_gives_the_chosen_object_of_any_format(uploads, tmp_path, form):
    content = formats.FORMATS[form].pack(formats.FORMATS[form].write(FLEET))
    design = design_of(uploads, {"mass_kg": "4", "shape": "3U", "attitude": "ram +z", "mission_years": "1"}, content)
    design = design.model_copy(update={"object": len(read(design, uploads).orbit_file.drafts) - 1})
    unpacked(design, uploads, tmp_path)
    (case,) = CaseOptions(config=tmp_path / "design.yaml").project().cases
    # A table states the elements that were derived from a state, and has nothing that the form could replace.
    origins = dict.fromkeys(("given", "derived", "notes"), ())
    assert dataclasses.replace(case, **origins) == dataclasses.replace(read(design, uploads).case, **origins)
    assert case.perigee_km == pytest.approx(450, abs=25)


def test_a_ballistic_coefficient_reaches_the_workflow_in_its_own_file(uploads, tmp_path):
    two = BALLISTIC + BALLISTIC.removeprefix("deployments:\n").replace("TESTSAT 3", "TESTSAT 4")
    design = design_of(uploads, {"mass_kg": "4"}, two)
    assert "every object" in unpacked(design, uploads, tmp_path).remark
    assert CaseOptions(config=tmp_path / "design.yaml").project().cases[0].area_m2 == pytest.approx(4 / 50 / 2.2)
    assert list(faults_of(design_of(uploads, {"mission_years": "3"}, two), uploads)) == ["mission_years"]
    other = (
        BALLISTIC + samples.SEPARATION.removeprefix("deployments:\n").replace("SAT 3", "SAT 4") + "  shape: a.stl m\n"
    )
    assert "opens none by its name" in faults_of(design_of(uploads, {}, other), uploads)["shape"]


def test_a_file_fills_the_form_in_though_the_craft_is_missing(uploads):
    stages = answers.stages(design := design_of(uploads, {}, samples.OEM), uploads)
    assert next(stages)["values"]["name"] == "TESTSAT 2"
    assert set(faults_of(design, uploads)) == {"mass_kg", "area_m2"}


@pytest.mark.parametrize("key", sorted(set(fields.FIELDS) - {"name"}))
def test_a_fault_is_shown_at_its_field(uploads, key):
    values = QUICK | {"ltan": "", "inclination_deg": "50", key: "?"}
    assert list(faults_of(Design(values=values), uploads)) == [key]


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"apogee_km": "300"}, "apogee_km"),
        ({"epoch": ""}, "epoch"),
        ({"epoch": "1900-01-01"}, "epoch"),
        ({"ltan": ""}, "inclination_deg"),
        ({"area_m2": "5"}, "area_m2"),
        ({"perigee_km": "9000"}, "inclination_deg"),
        ({"confidence": "0.999"}, "confidence"),
    ],
)
def test_a_clash_is_shown_at_a_field(uploads, change, key):
    assert list(faults_of(Design(values=QUICK | change), uploads)) == [key]


def test_the_form_has_every_flag_of_a_case():
    html = assets.index().content.decode()
    assert [
        key for key in (*ORBIT_FLAGS.values(), *CRAFT_FLAGS.values(), *fields.FIELDS) if f'name="{key}"' not in html
    ] == []


@pytest.mark.parametrize("scenario", fields.SCENARIOS)
def test_every_scenario_is_in_its_config(uploads, tmp_path, scenario):
    design = Design(values=QUICK | {"scenario": scenario, "margin": "1,1"})
    assert unpacked(design, uploads, tmp_path).command == "orbitfall assess --config design.yaml"
    project = CaseOptions(config=tmp_path / "design.yaml").project()
    assert project.scenarios == read(design, uploads).project.scenarios
    assert (project.scenarios[0].name, project.config.assessment.margin) == (scenario, 1.1)


@pytest.mark.systems
@pytest.mark.parametrize("name", NAMES)
def test_a_name_stays_text_in_the_files_and_in_this_systems_shell(uploads, tmp_path, name):
    files = unpacked(Design(values=QUICK | {"name": name}), uploads, tmp_path)
    assert CaseOptions(config=tmp_path / "design.yaml").project().cases[0].name == name
    (tmp_path / "words.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))", encoding="utf-8")
    line = files.command.replace("orbitfall", f'"{sys.executable}" -S words.py', 1)
    words = json.loads(subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, check=True).stdout)
    assert words[1:3] in (["--name", name], [f"--name={name}", "--perigee"], ["--config", "design.yaml"])
    assert not (tmp_path / "hit").exists()


def test_a_word_that_a_shell_would_act_on_goes_into_the_config_instead():
    assert shell.line(["a", "b c", "it's", "$x"], is_windows=False) == """a 'b c' 'it'"'"'s' '$x'"""
    assert (
        shell.line(["a", "10:30", "0,5", "Ørsted 1", "it's"], is_windows=True) == """a 10:30 "0,5" "Ørsted 1" "it's\""""
    )
    for character in '"%!^&|<>$`\\*?[~“”\n':
        assert shell.line(["a", f"b{character}c"], is_windows=True) is None, character
    for character in "\\\n\x1b":
        assert shell.line(["a", f"b{character}c"], is_windows=False) is None


def test_the_tally_hides_no_rule_that_is_unjudged_or_unsure():
    passed = Verdict("a", "b", "c", verdict=Outcome.passed)
    unsure = dataclasses.replace(passed, confidence=0.9, probability=0.6, probability_low=0.5)
    rows = [passed, unsure, Verdict("a", "b", "c")]
    assert (
        wording.tally(rows) == "It fails none of the 3 rules, and misses the confidence on 1, and has no verdict on 1."
    )


def test_an_answer_ends_at_its_time_limit(uploads, monkeypatch):
    monkeypatch.setattr(limits, "PAGE_ANSWER_MINUTES", -1)

    async def answer():
        return [each async for each in Workers().stream(lambda: answers.stages(Design(values=QUICK), uploads))]

    with pytest.raises(Failure, match="over the page's limit"):
        asyncio.run(answer())


def test_the_first_compile_reports_its_progress(uploads, monkeypatch):
    monkeypatch.setattr(warm_up.kernels, "needs_compiling", lambda: True)
    monkeypatch.setattr(warm_up.kernels, "ensure_compiled", lambda progress: progress(3, 7))
    monkeypatch.setattr(warm_up.gc, "freeze", lambda: None)
    warming = warm_up.WarmUp(uploads)
    warming.thread.join()
    assert warming.progress == {"stage": "compiling", "done": 3, "total": 7}
