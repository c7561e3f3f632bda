"""`orbitfall hindcast`."""

import logging
import sys
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from orbitfall.cli import many_files, output
from orbitfall.cli.options import Cores, Form, Histories, flag
from orbitfall.cli.output import Format
from orbitfall.common import limits
from orbitfall.common.errors import Faults, InputError
from orbitfall.common.open_files import require_closed
from orbitfall.common.threads import available_cores, gathered
from orbitfall.validation.hindcast.records import REFERENCE_FLUX_SFU, Selection

log = logging.getLogger(__name__)
_SIDE_BY_SIDE = [
    {"name": "calibrated", "atmosphere": {"model": "calibrated"}},
    {"name": "standard", "atmosphere": {"model": "nrlmsise00"}},
]
_OF_DESIGNS = ("closed_bands", "in_closed_band", "band_ratio")  # columns of the odds


class Weather(StrEnum):
    observed = "observed"
    hidden = "hidden"


class Sets(StrEnum):
    pair = "pair"
    all = "all"
    single = "single"


def hindcast(
    files: Histories,
    catalogue: Annotated[
        Path | None,
        typer.Option("--catalogue", "--catalog", metavar="FILE", help="CelesTrak's or Space-Track's SATCAT."),
    ] = None,
    designs: Annotated[
        Path | None, flag("FILE", "A table of craft: forecast each from its first orbit, with no fitted drag.")
    ] = None,
    flown: Annotated[bool, typer.Option("--flown", help="With --designs: take each size as flown_like.")] = False,
    config: Annotated[Path | None, flag("FILE", "Scenarios and settings. Without it, calibrated and standard.")] = None,
    scenario: Annotated[str | None, flag("NAME", "Only this scenario.")] = None,
    weather: Annotated[Weather, typer.Option(help="hidden: nothing after each start is known.")] = Weather.observed,
    samples: Annotated[
        int | None,
        typer.Option(min=0, max=limits.SAMPLES, help="For the odds. By default 100 in hidden weather or for designs."),
    ] = None,
    sets: Annotated[Sets, typer.Option(help="What a forecast is made from.")] = Sets.pair,
    pair_days: Annotated[float, typer.Option(min=1, help="Between the two sets of a pair.")] = Selection.pair_days,
    every_days: Annotated[float, typer.Option(min=1, help="Between an object's starts.")] = Selection.every_days,
    years: Annotated[tuple[int, int] | None, flag("FIRST LAST", "The years of the starts.")] = None,
    per_year: Annotated[int, typer.Option(min=1, help="The most starts in a year.")] = Selection.per_year,
    years_to_live: Annotated[
        tuple[float, float],
        typer.Option(metavar="LEAST MOST", help=f"By its own drag, at a steady flux of {REFERENCE_FLUX_SFU:g}."),
    ] = Selection.years_to_live,
    max_eccentricity: Annotated[float, typer.Option(min=0, max=1)] = Selection.max_eccentricity,
    passive: Annotated[bool, typer.Option("--passive", help="Only debris and rocket bodies.")] = False,
    held_out: Annotated[
        float, typer.Option(min=0, max=1, help="Only the objects that calibrate's --hold-out of this size sets aside.")
    ] = Selection.held_out,
    folder: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="For the report.")] = Path("reports"),
    report: Annotated[bool, typer.Option(help="Write the HTML and PDF beside the tables.")] = True,
    form: Form = Format.table,
    cores: Cores = None,
) -> None:
    """Forecast past decays from element histories, and score the forecasts against the catalogue."""
    from orbitfall.inputs import cases, craft_table, histories, project, satcat
    from orbitfall.inputs.settings import config_file
    from orbitfall.validation.hindcast import designs as design_trials

    faults, years = Faults(), years or (Selection.first_year, Selection.last_year)
    least, most = years_to_live
    if not 0 <= least < most <= limits.HORIZON_YEARS:
        faults.append(f"--years-to-live is {least:g} {most:g}. Give the least first, as in 2 12.")
    if years[0] > years[1]:
        faults.append(f"--years is {years[0]} {years[1]}. Give the first year first.")
    if flown and not designs:
        faults.append("--flown needs the craft's sizes. Give their table with --designs.")
    if designs and passive:
        faults.append("--passive keeps only debris and rocket bodies, and --designs only its own craft. Keep one.")
    settings = (
        config_file.read(config, faults) if config else config_file.of_mapping({"scenarios": _SIDE_BY_SIDE}, faults)
    )
    if weather is Weather.hidden:
        settings = settings.model_copy(update={"weather_as_of": "epoch"})
    samples = (100 if settings.weather_as_of or designs else 0) if samples is None else samples
    settings = settings.changed("uncertainty", samples=max(samples, 1))
    files, parts, entries = many_files.expanded(files, [catalogue, designs, config], faults), [], {}
    for path in files:
        with faults.at():
            parts.append(histories.read(path))
    listed = None
    with faults.at():
        listed = craft_table.read(designs) if designs else None
    with faults.at():
        if catalogue:
            entries = dict(satcat.read(catalogue))
        elif listed and listed.has_decay_dates:
            entries = design_trials.catalogue_of(listed)
        elif listed or not designs:
            other = ", or add the column observed_reentry to the table of craft" if designs else ""
            raise InputError(f"--catalogue is missing. Give a SATCAT, which says when each object fell{other}.")
    checked = project.checked(settings, project.chosen(settings, scenario, faults), cases.CaseFile(), faults)
    require_closed([*folder.glob("tables/hindcast_*.csv"), *(folder.glob("hindcast.*") if report else ())])

    from orbitfall.prediction.environment import environments_of
    from orbitfall.report import hindcast as document
    from orbitfall.validation.hindcast import forecasts, trials

    sets = Sets.single if designs else sets
    selection = Selection(
        sets.value, pair_days, every_days, *years, per_year, years_to_live, max_eccentricity, passive, held_out
    )
    environments, joined, context = environments_of(checked), histories.joined(parts), project.context(settings)
    craft = None
    if listed:
        selection = replace(selection, designs="flown" if flown else "stated")
        craft = design_trials.of(listed, str(designs), flown, context.defaults, set(joined["norad_id"].tolist()))
        joined = joined[[number in craft for number in joined["norad_id"].tolist()]]
    if unknown := len(set(joined["norad_id"].tolist()) - set(entries)):
        log.warning("%s: lacks %d objects of the histories, which are left out.", catalogue, unknown)
    with output.progress("Choosing starts, by year") as progress:
        chosen = trials.choose(joined, entries, selection, environments[0], context, progress, craft)
    if not chosen:
        partner = f", with a set about {pair_days:g} days before it" if sets is Sets.pair else ""
        raise InputError(
            "No forecast can be made and checked. An object must be in the catalogue, pass the filters, and be seen "
            f"or fall after the start{partner}. "
            f"Try {'' if designs else '--sets all, or '}wider --years and --years-to-live."
        )
    pairs = [(trial, environment) for trial in chosen for environment in environments]
    with output.progress("Forecasts") as progress:
        outcomes = gathered(
            lambda pair: forecasts.outcome(*pair, settings, samples > 0), pairs, cores or available_cores(), progress
        )
    inputs = [*files, *filter(None, (catalogue, designs))]
    tables = document.write(folder, outcomes, checked, selection, inputs, report)
    scores = tables["hindcast_scores"]
    if form is not Format.table:
        output.write_data(list(scores[0]), scores, form)
        return
    shown = [row for row in scores if row["by"] in ("all", "size" if designs else "years_ahead")]
    for rows in (shown, tables["hindcast_odds"]):
        columns = [key for key in rows[0] if designs or key not in _OF_DESIGNS] if rows else []
        sys.stdout.write(output.table(columns, rows) if rows else "")
    log.info("The %s in %s.", "report and the tables are" if report else "tables are", folder.absolute())
