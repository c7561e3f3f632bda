"""Lifetimes and verdicts as a person reads them in a terminal."""

from collections.abc import Mapping, Sequence
from typing import Any

from orbitfall.assessment import collision_words
from orbitfall.assessment.rows import AT_LEAST, AT_MOST, Verdict
from orbitfall.cli import output
from orbitfall.common.constants import YEAR_DAYS
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.prediction.rows import Status

Row = Mapping[str, Any]
_OF_CASE = (
    *("name", "scenario", "lifetime_p05_years", "lifetime_p50_years", "lifetime_p95_years", "dominant_source"),
    *("keeping_dv_p50_m_s", "keeping_dv_p95_m_s"),
)
_OF_RULE = ("name", "scenario", "rule", "verdict", "safety", "limit_years", "judged_years", "probability")
_REMEDIES = ("min_perigee_km", "max_perigee_km", "min_area_m2", "disposal_dv_m_s", "propellant_kg")
_DISPOSAL = ("min_disposal_area_m2", "disposal_perigee_km", "disposal_circle_km", "two_burn_dv_m_s", "low_thrust_days")
_COLLISIONS = (
    *("name", "scenario", "collision_screen", "collision_10cm", "collision_1cm", "collision_10cm_after_manoeuvres"),
    "close_approaches_per_year",
)


def span(*days: float) -> str:
    """One span, or the two ends of a range, to two or three digits in the unit that fits the last."""
    units = ((2 * YEAR_DAYS, YEAR_DAYS, "years"), (2, 1, "days"), (0.1, 1 / 24, "hours"), (-1, 1 / 1440, "minutes"))
    size, unit = next((size, name) for least, size, name in units if days[-1] > least)
    values = (each / size for each in days)
    return (
        " to ".join(f"{value:,.{0 if value >= 19.95 else 1 if value >= 0.95 else 2}f}" for value in values) + f" {unit}"
    )


def date(moment: str, days_ahead: float) -> str:
    """No finer than a life is known, which is to a tenth at best."""
    if days_ahead > 5 * YEAR_DAYS:
        return moment[:4]
    return moment[:7] if days_ahead > 120 else moment[:10] if days_ahead > 2 else f"{moment[:10]} {moment[11:13]}h UTC"


def _lifetime(row: Row, horizon_years: float) -> Row:
    days, beyond = row["lifetime_days"], f"over {horizon_years:g} years"
    shown = {"lifetime": "no drag estimate", "reentry": None, "5% to 95%": None}
    if row["status"] != Status.no_drag_estimate:
        shown["lifetime"] = beyond if days is None else span(days)
        if "lifetime_p05_days" in row:
            low, high = row["lifetime_p05_days"], row["lifetime_p95_days"]
            shown["5% to 95%"] = (
                beyond if low is None else f"{span(low)} to {beyond}" if high is None else span(low, high)
            )
    if row["reentry_utc"]:
        shown["reentry"] = date(row["reentry_utc"], days)
    return {**row, **shown, "epoch": row["epoch"] and row["epoch"][:10]}


def lifetimes(rows: Sequence[Row], horizon_years: float) -> str:
    columns = [
        "name",
        "norad_id",
        "scenario",
        "epoch",
        "lifetime",
        "5% to 95%",
        "reentry",
        "ballistic_m2_kg",
        "drag_source",
    ]
    return output.table(columns, [_lifetime(row, horizon_years) for row in rows])


def _on_the_safe_side(row: Row) -> Row:
    limits = {key: output.rounded(row[key], up=key in AT_LEAST) for key in (*AT_LEAST, *AT_MOST) if row[key]}
    return {**row, **limits}


def _estimate(value: float, low: float, high: float | None) -> str:
    top = "?" if high is None else collision_words.printed(high)
    return f"{collision_words.printed(value)} ({collision_words.printed(low)} to {top})"


def _collision(row: Row) -> Row:
    """Return a case's collision figures as text, with the advice and the source of the fluxes as its notes."""
    adrift, advice = row["collision_10cm_after_manoeuvres"], collision_words.advice(Verdict(**row))
    shown = {key: row[key] for key in _COLLISIONS} | {
        "close_approaches_per_year": collision_words.printed_count(row["close_approaches_per_year"]),
        "collision_10cm_after_manoeuvres": None if adrift is None else collision_words.printed(adrift),
    }
    if not advice:
        return shown
    for key in ("collision_10cm", "collision_1cm"):
        shown[key] = _estimate(row[key], row[f"{key}_low"], row[f"{key}_high"])
    texts = advice, f"These are estimates, and no verdict. {row['collision_source']}"
    return shown | {"notes": [Note(Code.collision_estimate, text) for text in texts]}


def verdicts(rows: Sequence[Row], rules: int) -> str:
    """Return tables of the cases, of the verdicts with their notes, of any disposal, and of the collision figures."""
    rows = [_on_the_safe_side(row) for row in rows]
    plain = [{**row, "notes": []} for row in rows]
    per_kg = ["min_area_to_mass_m2_kg"] if any(row["min_area_m2"] is None for row in rows) else []
    tables = [output.table(_OF_CASE, plain[::rules]), output.table([*_OF_RULE, *_REMEDIES, *per_kg], rows)]
    disposal = [
        row
        for row in plain
        if row["disposal_circle_km"] or row["min_disposal_area_m2"] not in (None, row["min_area_m2"])
    ]
    if disposal:
        tables.append(
            output.table(
                [*_OF_RULE[:3], *_DISPOSAL],
                [row | {"two_burn_dv_m_s": row["two_burn_dv_m_s"] or None} for row in disposal],
            )
        )
    if in_scope := [row for row in rows[::rules] if row["close_approaches_per_year"] is not None]:
        tables.append(output.table(_COLLISIONS, [_collision(row) for row in in_scope]))
    return "\n".join(tables)
