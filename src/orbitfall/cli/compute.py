"""`orbitfall lifetime` and `orbitfall assess`."""

import logging
import sys
from dataclasses import replace
from enum import StrEnum
from typing import Annotated

import typer

from orbitfall import console, limits
from orbitfall.assessment.rows import VERDICT_COLUMNS
from orbitfall.cli import output
from orbitfall.cli.options import CaseOptions, flag, with_case_options
from orbitfall.cli.output import Format
from orbitfall.errors import Faults, InputError, quoted, suggestion
from orbitfall.prediction.rows import LIFETIME_COLUMNS

log = logging.getLogger(__name__)


class Method(StrEnum):
    averaged = "averaged"
    direct = "direct"


@with_case_options
def lifetime(options: CaseOptions, method: Annotated[Method, typer.Option()] = Method.averaged) -> None:
    """Print the lifetime of each case in each scenario."""
    project = options.project()
    from orbitfall.prediction.environment import environments_of
    from orbitfall.prediction.lifetime import batch

    with output.progress("Lifetimes") as progress:
        found = batch(project.cases, environments_of(project), method.value, options.threads, progress)
    rows = [vars(row) for row in found]
    if options.form is Format.table:
        sys.stdout.write(output.table([key for key in LIFETIME_COLUMNS if key != "warning"], rows))
    else:
        output.write_data(LIFETIME_COLUMNS, rows, options.form)


@with_case_options
def assess(
    options: CaseOptions,
    require: Annotated[list[str] | None, flag("RULE", "Exit 1 if a case fails this rule. May be repeated.")] = None,
    samples: Annotated[int | None, typer.Option(min=1, max=limits.SAMPLES, help="Monte Carlo samples (500).")] = None,
    confidence: Annotated[
        float | None, flag("P", "--require and the remedies must hold with this probability, such as 0.9.")
    ] = None,
    remedies: Annotated[bool, typer.Option(help="Search for the orbit, area and burn that pass.")] = True,
) -> None:
    """Print each case's verdict under each disposal rule, with its uncertainty and remedies."""
    project = options.project()
    if confidence is not None:
        if not 0 < confidence < 1:
            raise InputError(
                f"--confidence is {confidence:g}. Give a probability between 0 and 1, such as 0.9 for 90%."
            )
        project = replace(project, config=project.config.changed("assessment", confidence=confidence))
    if samples:
        project = replace(project, config=project.config.changed("uncertainty", samples=samples))
    from orbitfall.inputs.settings.rules import rules_of

    known = {rule.name.lower(): rule.name for rule in rules_of(project.config)}
    Faults(
        f"--require {quoted(rule)}: there is no such rule.{suggestion(rule, known)} Choose from {', '.join(known)}."
        for rule in require or []
        if rule.lower() not in known
    ).raise_any()
    from orbitfall.assessment import verdicts

    with output.progress("Verdicts") as progress:
        found = verdicts.batch(project, options.threads, remedies, progress)
    rows = [vars(row) for row in found]
    if options.form is Format.table:
        spread = ["name", "scenario", *(f"lifetime_p{p}_years" for p in ("05", "50", "95")), "dominant_source"]
        sys.stdout.write(
            output.table(spread, [row | {"warning": ""} for row in rows[:: len(rules_of(project.config))]]) + "\n"
        )
        columns = ["name", "scenario", "rule", "verdict", "safety", "limit_years", "judged_years", "probability"]
        columns += ["max_perigee_km", "min_area_m2", "disposal_dv_m_s", "propellant_kg"]
        sys.stdout.write(output.table(columns, rows))
    else:
        output.write_data(VERDICT_COLUMNS, rows, options.form)
    required = {rule.lower() for rule in require or []}
    unmet = [row for row in found if row.rule.lower() in required and not row.is_shown_to_pass]
    for row in unmet:
        how = f" with a probability of {row.confidence:g}" if row.verdict == "pass" else ""
        log.info(
            "%s in %s does not pass the required rule %s%s.", quoted(row.name), quoted(row.scenario), row.rule, how
        )
    if unmet:
        raise typer.Exit(console.FAILED)
