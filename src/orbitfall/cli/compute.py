"""`orbitfall lifetime` and `orbitfall assess`."""

import logging
import sys
from collections.abc import Mapping
from datetime import UTC, datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from orbitfall import console, limits
from orbitfall.analysis.parallel import available_cores
from orbitfall.analysis.rows import LIFETIME_COLUMNS, VERDICT_COLUMNS
from orbitfall.cli import output
from orbitfall.cli.output import Format
from orbitfall.errors import Faults, InputError, quoted, suggestion

if TYPE_CHECKING:
    from orbitfall.inputs.project import Project

log = logging.getLogger(__name__)
_ORBIT_FLAGS = {
    "name": "name",
    "perigee": "perigee_km",
    "apogee": "apogee_km",
    "inclination": "inclination_deg",
    "raan": "raan_deg",
    "argp": "argp_deg",
    "true_anomaly": "true_anomaly_deg",
    "epoch": "epoch",
    "elements": "elements",
}
_CRAFT_FLAGS = {
    "mass": "mass_kg",
    "area": "area_m2",
    "shape": "shape",
    "panel_area": "panel_area_m2",
    "cd": "cd",
    "cr": "cr",
    "mission_years": "mission_years",
    "manoeuvrable": "manoeuvrable",
}


class Method(StrEnum):
    averaged = "averaged"
    direct = "direct"


def _flag(metavar: str, text: str) -> Any:
    """Values arrive as text, so that they are read and refused as those in files are."""
    return typer.Option(metavar=metavar, help=text, show_default=False)


CasesFile = Annotated[Path | None, typer.Argument(help="A case table, or a TLE, OMM or OPM file.", show_default=False)]
ConfigFile = Annotated[Path | None, _flag("FILE", "Scenarios and settings. Without it, the real atmosphere.")]
ScenarioName = Annotated[str | None, _flag("NAME", "Only this scenario of the config.")]
Form = Annotated[Format, typer.Option("--format")]
Cores = Annotated[int | None, typer.Option(min=1, max=1024, help="Threads. By default all cores.", show_default=False)]
Strict = Annotated[bool, typer.Option("--strict", help="Refuse a file with damaged element sets, not skip them.")]
Name = Annotated[str | None, _flag("TEXT", "Name of a case given by flags.")]
Perigee = Annotated[str | None, _flag("KM", "Perigee height: gives one case, with no file.")]
Apogee = Annotated[str | None, _flag("KM", "Apogee height. By default the perigee.")]
Degrees = Annotated[str | None, _flag("DEG", "")]
Epoch = Annotated[str | None, _flag("DATE", "Start, in UTC. By default today.")]
Elements = Annotated[str | None, _flag("KIND", "mean (the default) or osculating.")]
Mass = Annotated[str | None, _flag("KG", "Mass. This and the flags below also replace a file's values.")]
Area = Annotated[str | None, _flag("M2", "Mean drag area.")]
Shape = Annotated[str | None, _flag("TEXT", "In place of --area: 3U, 'sphere 0.5', 'cylinder 1x3', 'box 1x1x2'.")]
Panels = Annotated[str | None, _flag("M2", "One face of all panels, with --shape.")]
Cd = Annotated[str | None, _flag("NUMBER", "Drag coefficient (2.2).")]
Cr = Annotated[str | None, _flag("NUMBER", "Radiation pressure coefficient (1.3).")]
Mission = Annotated[str | None, _flag("YEARS", "Length of the mission (0).")]
Manoeuvrable = Annotated[bool, typer.Option("--manoeuvrable", help="It holds its orbit until the mission ends.")]


def _project(given: Mapping[str, Any], faults: Faults, overrides: Mapping[str, Any] | None = None) -> "Project":
    """`given` holds a command's arguments by name."""
    from orbitfall.inputs import case_table, cases, config_file, project, values

    orbit, craft = (
        {column: str(given[flag]) for flag, column in flags.items() if given[flag] not in (None, False)}
        for flags in (_ORBIT_FLAGS, _CRAFT_FLAGS)
    )
    config = config_file.read(given["config"], faults)
    if overrides:
        config = config.model_copy(update={"uncertainty": config.uncertainty.model_copy(update=overrides)})
    scenarios = project.chosen(config, given["scenario"], faults)
    if orbit and given["cases"]:
        flag = next(flag for flag, column in _ORBIT_FLAGS.items() if column in orbit).replace("_", "-")
        raise InputError(f"Both the file {given['cases']} and --{flag} are given. Give the orbit in one way only.")
    if orbit:
        today = datetime.now(UTC).date().isoformat()
        found = cases.from_flags({"name": "case", "epoch": today} | orbit | craft, project.context(config), faults)
        if "epoch" not in orbit and not faults:
            log.info("The case starts today, %s. Give --epoch for another date.", today)
    elif given["cases"] or given["config"]:
        context = project.context(config, case_table.parse_fields(craft, values.NO_HABITS, "The flags", faults))
        found = cases.read(given["cases"] or Path(config.cases), context, faults)
    else:
        raise InputError("No case is given. Name a file, or give --perigee, --inclination, --mass and --area.")
    if given["strict"]:
        faults += found.skipped
    return project.checked(config, scenarios, found, faults)


def lifetime(
    cases: CasesFile = None, config: ConfigFile = None, scenario: ScenarioName = None,
    method: Annotated[Method, typer.Option()] = Method.averaged, form: Form = Format.table,
    name: Name = None, perigee: Perigee = None, apogee: Apogee = None, inclination: Degrees = None,
    raan: Degrees = None, argp: Degrees = None, true_anomaly: Degrees = None, epoch: Epoch = None,
    elements: Elements = None, mass: Mass = None, area: Area = None, shape: Shape = None, panel_area: Panels = None,
    cd: Cd = None, cr: Cr = None, mission_years: Mission = None, manoeuvrable: Manoeuvrable = False,
    strict: Strict = False, cores: Cores = None,
) -> None:  # fmt: skip
    """Print the lifetime of each case in each scenario."""
    project = _project(locals(), Faults())
    from orbitfall.analysis import lifetime as analysis

    with output.progress("Lifetimes") as progress:
        environments = analysis.environments_of(project)
        found = analysis.batch(project.cases, environments, method.value, cores or available_cores(), progress)
    rows = [vars(row) for row in found]
    if form is Format.table:
        sys.stdout.write(output.table([key for key in LIFETIME_COLUMNS if key != "warning"], rows))
    else:
        output.write_data(LIFETIME_COLUMNS, rows, form)


def assess(
    cases: CasesFile = None, config: ConfigFile = None, scenario: ScenarioName = None, form: Form = Format.table,
    require: Annotated[list[str] | None, _flag("RULE", "Exit 1 if a case fails this rule. May be repeated.")] = None,
    samples: Annotated[int | None, typer.Option(min=1, max=limits.SAMPLES, help="Monte Carlo samples (500).")] = None,
    remedies: Annotated[bool, typer.Option(help="Search for the orbit, area and burn that pass.")] = True,
    name: Name = None, perigee: Perigee = None, apogee: Apogee = None, inclination: Degrees = None,
    raan: Degrees = None, argp: Degrees = None, true_anomaly: Degrees = None, epoch: Epoch = None,
    elements: Elements = None, mass: Mass = None, area: Area = None, shape: Shape = None, panel_area: Panels = None,
    cd: Cd = None, cr: Cr = None, mission_years: Mission = None, manoeuvrable: Manoeuvrable = False,
    strict: Strict = False, cores: Cores = None,
) -> None:  # fmt: skip
    """Print each case's verdict under each disposal rule, with its uncertainty and remedies."""
    project = _project(locals(), Faults(), {"samples": samples} if samples else None)
    from orbitfall.inputs.rules import rules_of

    known = {rule.name.lower(): rule.name for rule in rules_of(project.config)}
    Faults(
        f"--require {quoted(rule)}: there is no such rule.{suggestion(rule, known)} Choose from {', '.join(known)}."
        for rule in require or []
        if rule.lower() not in known
    ).raise_any()
    from orbitfall.analysis import assessment

    with output.progress("Verdicts") as progress:
        found = assessment.batch(project, cores or available_cores(), remedies, progress)
    rows = [vars(row) for row in found]
    if form is Format.table:
        spread = ["name", "scenario", *(f"lifetime_p{p}_years" for p in ("05", "50", "95")), "dominant_source"]
        sys.stdout.write(
            output.table(spread, [row | {"warning": ""} for row in rows[:: len(rules_of(project.config))]]) + "\n"
        )
        verdicts = ["name", "scenario", "rule", "verdict", "limit_years", "judged_years", "probability"]
        verdicts += ["max_perigee_km", "min_area_m2", "disposal_dv_m_s", "propellant_kg"]
        sys.stdout.write(output.table(verdicts, rows))
    else:
        output.write_data(VERDICT_COLUMNS, rows, form)
    required = {rule.lower() for rule in require or []}
    # A case with no drag estimate has not been shown to pass.
    unmet = [
        row for row in found if row.rule.lower() in required and (row.verdict == "fail" or row.drag_source == "none")
    ]
    for row in unmet:
        log.info("%s in %s does not pass the required rule %s.", quoted(row.name), quoted(row.scenario), row.rule)
    if unmet:
        raise typer.Exit(console.FAILED)
