"""The lifetime and the verdicts in plain words, with figures rounded as the assessment report rounds them."""

from collections.abc import Mapping, Sequence, Set
from typing import Any

from orbitfall.assessment import collision_words
from orbitfall.assessment.assessor import Assessor
from orbitfall.assessment.rows import AT_LEAST, AT_MOST, VERDICT_COLUMNS, Outcome, Safety, Verdict
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import joined
from orbitfall.report import formats
from orbitfall.report.assessment_tables import DOUBTS, IN_RULE_LINES, ON_COLLISIONS, RESTS_ON, in_words, notes_among

Data = dict[str, Any]
Titles = Mapping[str, str]  # by each rule's name

# Every note is shown in one place. Those that put a verdict in doubt stand right under it.
UNDER_VERDICT = {*IN_RULE_LINES, *DOUBTS, Code.rule_caveat, Code.judged_as_flown, Code.objects_skipped}
ON_WINDOW = {
    *(Code.no_window, Code.window_would_open, Code.no_orbit_outlasts, Code.min_perigee_held),
    *(Code.min_perigee_as_flown, Code.no_orbit_passes, Code.every_orbit_passes),
}
ON_REMEDIES = {
    *(Code.limit_has_run_out, Code.no_area_passes, Code.every_area_passes, Code.no_sail_passes, Code.area_per_kilogram),
    *(Code.area_without_attitude, Code.no_burn_offered, Code.no_burn_passes, Code.no_spiral, Code.remedies_withheld),
}
ASSUMED = RESTS_ON - UNDER_VERDICT - ON_WINDOW
_IN_OWN_WORDS = {Code.not_judged, Code.out_of_scope, Code.collision_estimate}
OTHER = set(Code) - UNDER_VERDICT - ON_WINDOW - ON_REMEDIES - ON_COLLISIONS - ASSUMED - _IN_OWN_WORDS
_MONTH_IS_KNOWN_YEARS = 0.3  # the re-entry of a longer life is given to the month, as in the report
_TABLE_DIGITS = 4


def notes(rows: Sequence[Verdict], titles: Titles, codes: Set[Code]) -> list[Data]:
    """Return each note with one of the codes once, with the titles of its rules unless it holds for all."""
    return notes_among([in_words(row, titles[row.rule]) for row in rows], codes)


def years(value: float | None, horizon_years: float) -> str:
    return f"over {formats.counted(horizon_years, 'year')}" if value is None else formats.years(value)


def lifetime(assessor: Assessor, row: Verdict) -> Data:
    """Return the median lifetime and its band, as figures and as sentences."""
    horizon_years, median_years = assessor.horizon_years, row.lifetime_p50_years
    low, median, high = (
        years(each, horizon_years) for each in (row.lifetime_p05_years, median_years, row.lifetime_p95_years)
    )
    headline = f"The median lifetime is {median}"
    if median_years is not None and (date := assessor.date_after(median_years)):
        headline += f", with re-entry around {date if median_years < _MONTH_IS_KNOWN_YEARS else date[:7]}"
    band = median if row.lifetime_p05_years is None else f"{low} to {high}"
    if row.lifetime_p05_years is None:
        detail = "At least 19 samples in 20 are still in orbit at that horizon."
    else:
        detail = f"Nine samples in ten lie between {low} and {high}."
    if row.dominant_source:
        detail += f" The largest source of uncertainty is the {row.dominant_source}."
    return {"median": median, "band": band, "headline": f"{headline}.", "detail": detail}


def _against_limit(row: Verdict) -> str:
    if row.verdict == Outcome.not_applicable:
        return joined(note for note in row.notes if note.code in (Code.not_judged, Code.out_of_scope))
    assert row.limit_years and row.percentile and row.probability is not None
    statistic = "The median" if row.percentile == 50 else f"Percentile {formats.plain(row.percentile)}"
    if row.judged_years is None:
        reading = f"lies beyond the horizon, against a limit of {formats.brief(row.limit_years)} years"
    else:
        reading = f"is {formats.fixed(row.judged_years, 2)} years against a limit of {formats.brief(row.limit_years)}"
    return f"{statistic} {reading}, and {formats.chance(row.probability)} of samples meet it."


def _qualifier(row: Verdict) -> str:
    if row.verdict == Outcome.passed and not row.is_shown_to_pass:
        return "under the confidence"
    return "marginal" if row.safety == Safety.marginal else ""


def verdict(row: Verdict, title: str) -> Data:
    return {
        "rule": row.rule,
        "title": title,
        "verdict": row.verdict,
        "word": "no verdict" if row.verdict == Outcome.not_applicable else row.verdict,
        "qualifier": _qualifier(row),
        "sentence": _against_limit(row),
        "doubts": [note.text for note in row.notes if note.code in UNDER_VERDICT],
    }


def on_clocks(rows: Sequence[Verdict]) -> str:
    """Return why a rule's years are not those of the lifetime."""
    if not (margin := next((row.margin for row in rows if row.verdict != Outcome.not_applicable), None)):
        return ""
    return f"Each rule counts the years on its own clock, after a margin of {margin:g} on the lifetime."


def tally(rows: Sequence[Verdict]) -> str:
    """Return one short line on the verdicts. It speaks of no pass, as it has no room for the doubts."""
    unjudged = sum(row.verdict == Outcome.not_applicable for row in rows)
    if unjudged == len(rows):
        return "There is no verdict."
    unsure = sum(row.verdict == Outcome.passed and not row.is_shown_to_pass for row in rows)
    parts = [f"It fails {sum(row.verdict == Outcome.failed for row in rows) or 'none'} of the {len(rows)} rules"]
    parts += [f"misses the confidence on {unsure}"] if unsure else []
    parts += [f"has no verdict on {unjudged}"] if unjudged else []
    return f"{', and '.join(parts)}."


def _estimate(label: str, value: float, low: float | None, high: float | None, is_lower_bound: bool) -> list[str]:
    printed, span = collision_words.printed, formats.ABSENT
    if low is not None:
        span = f"{printed(low)} or more" if high is None else f"{printed(low)} to {printed(high)}"
    return [label, f"{'at least ' if is_lower_bound else ''}{printed(value)}", span]


def collisions(rows: Sequence[Verdict], titles: Titles) -> Data:
    """Return the advice on collisions, with its figures. Those are the same in every row."""
    row, remarks = rows[0], []
    estimates = (
        ("10 cm (FCC, NASA)", row.collision_10cm, row.collision_10cm_low, row.collision_10cm_high),
        ("The same, nil while it manoeuvres", row.collision_10cm_after_manoeuvres, None, None),
        ("1 cm (ESA)", row.collision_1cm, row.collision_1cm_low, row.collision_1cm_high),
    )
    is_lower_bound = any(note.code == Code.collision_lower_bound for note in row.notes)
    figures = [
        _estimate(label, value, low, high, is_lower_bound) for label, value, low, high in estimates if value is not None
    ]
    if row.close_approaches_per_year is not None:
        count = collision_words.printed_count(row.close_approaches_per_year)
        remarks.append(f"Expect about {count} close approaches a year within 1 km, counting all tracked objects.")
    if figures:
        remarks.append(f"These are estimates, and no verdict. {row.collision_source}")
    return {
        "lead": collision_words.advice(row) or "No probability of a collision can be given.",
        "figures": figures,
        "remark": " ".join(remarks),
        "notes": notes(rows, titles, ON_COLLISIONS - {Code.collision_trade}),
        "trades": notes(rows, titles, {Code.collision_trade}),
    }


def _figure(column: str, value: Any) -> str:
    if not isinstance(value, float):
        return formats.ABSENT if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    if column in AT_MOST or column == "min_perigee_km":
        return formats.fixed(value, 1)  # heights are searched in tenths of a kilometre
    if column in AT_LEAST:
        return formats.rounded_up(value, _TABLE_DIGITS)
    return formats.significant(value, _TABLE_DIGITS)


def all_figures(rows: Sequence[Verdict]) -> list[list[str]]:
    """Return a line for each column of `orbitfall assess` that has a value, with that value under each rule."""
    return [
        [column, *(_figure(column, getattr(row, column)) for row in rows)]
        for column in VERDICT_COLUMNS
        if column not in ("name", "scenario", "warning", "notes", "collision_source")
        and any(getattr(row, column) is not None for row in rows)
    ]
