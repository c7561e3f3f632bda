"""The remedies and the window of heights in plain words. A remedy comes with the change that applies it."""

from collections.abc import Iterator, Mapping, Sequence

from orbitfall.assessment.height_window import confidence_of
from orbitfall.assessment.openings import Opening
from orbitfall.assessment.rows import Outcome, Verdict
from orbitfall.common.note_codes import Code
from orbitfall.page import changes, wording
from orbitfall.page.design import Reading
from orbitfall.page.wording import Data, Titles
from orbitfall.report import formats

_AREA_DIGITS = 4  # as the search rounds them


def _km(height_km: float) -> str:
    return f"{formats.fixed(height_km, 1)} km"


def _m2(area_m2: float) -> str:
    return f"{formats.rounded_up(area_m2, _AREA_DIGITS)} m²"


def _burn(dv_m_s: float, propellant_kg: float | None) -> str:
    propellant = f", {formats.rounded_up(propellant_kg)} kg" if propellant_kg else ""
    return f"{formats.rounded_up(dv_m_s)} m/s{propellant}"


def _ways(row: Verdict, reading: Reading) -> Iterator[Data]:
    """Yield each change that would pass. One that no field can hold, such as a burn, has no `changes`."""
    if row.max_perigee_km is not None:
        moved = changes.perigee(reading, row.max_perigee_km) if changes.can_move(reading) else None
        yield {"text": f"a perigee of {_km(row.max_perigee_km)}", "changes": moved}
    if row.min_area_m2:
        yield {"text": f"an area of {_m2(row.min_area_m2)}", "changes": changes.area(row.min_area_m2)}
    elif row.min_area_to_mass_m2_kg:
        yield {"text": f"an area of {_m2(row.min_area_to_mass_m2_kg)} a kilogram"}
    if sail_m2 := row.min_disposal_area_m2:
        yield {"text": f"{_m2(sail_m2)} after the mission", "changes": changes.disposal_area(sail_m2)}
    if row.disposal_dv_m_s and row.disposal_perigee_km:
        cost = _burn(row.disposal_dv_m_s, row.propellant_kg)
        yield {"text": f"one burn to a perigee of {_km(row.disposal_perigee_km)} ({cost})"}
    if row.two_burn_dv_m_s and row.disposal_circle_km:
        cost = _burn(row.two_burn_dv_m_s, row.two_burn_propellant_kg)
        yield {"text": f"two burns to a circle of {_km(row.disposal_circle_km)} ({cost})"}
    if row.low_thrust_days:
        yield {"text": f"{formats.rounded_up(row.low_thrust_days)} days of low thrust"}


def remedies(rows: Sequence[Verdict], titles: Titles, reading: Reading) -> Data:
    judged = [row for row in rows if row.verdict != Outcome.not_applicable]
    unmet = [row for row in judged if not row.is_shown_to_pass]
    if not unmet:
        lead = "No rule that was judged needs a change." if judged else "No rule was judged."
    elif reading.project.config.assessment.confidence:
        lead = "Each would pass on its own, with the confidence that was asked for."
    else:
        lead = "Each would only just pass on its own. Give a confidence for more room."
    if any(row.propellant_kg or row.two_burn_propellant_kg for row in unmet):
        lead += " A burn is given with its Δv and propellant."
    if any(reading.case.perigee_km < (row.min_perigee_km or 0) for row in rows):
        lead += " It starts too low to be sure of outlasting its mission: see the window of heights."
    notes, listed = wording.notes(rows, titles, wording.ON_REMEDIES), [titles[row.rule] for row in unmet]
    return {
        "lead": lead,
        "rules": [{"title": titles[row.rule], "ways": list(_ways(row, reading))} for row in unmet],
        "notes": [note | {"rules": []} if note["rules"] == listed else note for note in notes],
    }


def _keeping(row: Verdict) -> str:
    if row.keeping_dv_p50_m_s is None or row.keeping_dv_p95_m_s is None:
        return ""
    usual = _burn(row.keeping_dv_p50_m_s, row.keeping_propellant_p50_kg)
    high = _burn(row.keeping_dv_p95_m_s, row.keeping_propellant_p95_kg)
    return f"To hold this orbit through the mission takes {usual} at the median, and {high} at percentile 95."


def _span(row: Verdict) -> Data:
    is_closed = any(note.code == Code.no_window for note in row.notes)
    if row.max_perigee_km is None:
        text = "no upper end is given"
    elif is_closed:
        text = f"closed: {_km(row.max_perigee_km)} at most"
    elif row.min_perigee_km is None:
        text = f"up to {_km(row.max_perigee_km)}"
    else:
        text = f"{formats.fixed(row.min_perigee_km, 1)} to {_km(row.max_perigee_km)}"
    return {"low_km": row.min_perigee_km, "high_km": row.max_perigee_km, "is_closed": is_closed, "text": text}


def window(
    rows: Sequence[Verdict], titles: Titles, reading: Reading, openings: Mapping[str, Sequence[Opening]]
) -> Data:
    has_heights = any(row.max_perigee_km is not None for row in rows)
    lead = "These perigees pass each rule." if has_heights else "No height is given."
    if lowest_km := next((row.min_perigee_km for row in rows if row.min_perigee_km), None):
        confidence = formats.chance(confidence_of(reading.project.config))
        needed = f"a perigee of {_km(lowest_km)} or more"
        lead = f"To outlast its mission with a probability of {confidence}, it needs {needed}. {lead * has_heights}"

    def ways(rule: str) -> Iterator[Data]:
        for each in openings.get(rule, ()):
            moved = changes.opening(reading, each) if changes.can_move(reading) else None
            yield {"text": f"{each.words}, at {_km(each.perigee_km)}", "changes": moved}

    return {
        "lead": lead,
        "keeping": _keeping(rows[0]),
        "perigee_km": reading.case.perigee_km,
        "spans": [{"title": titles[row.rule], **_span(row)} for row in rows if has_heights],
        "openings": [
            {"title": titles[row.rule], "ways": list(ways(row.rule))} for row in rows if openings.get(row.rule)
        ],
        # The spans and the openings say what these two notes say.
        "notes": wording.notes(rows, titles, wording.ON_WINDOW - {Code.no_window, Code.window_would_open}),
    }
