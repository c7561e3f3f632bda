"""The drag that a case states, how wrong it can be, and where it lies among the CubeSats that flew."""

from typing import NamedTuple

from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.inputs.case import Case
from orbitfall.prediction import design_drag
from orbitfall.prediction.rows import DragSource
from orbitfall.prediction.timeline import Timeline
from orbitfall.spacecraft import flown, shapes
from orbitfall.spacecraft.flown import CraftError, FlownSize


class Stated(NamedTuple):
    """A Cd·A/m that owes nothing to the case's own element sets."""

    ballistic_m2_kg: float
    source: DragSource
    error: CraftError


def flown_size(case: Case) -> FlownSize | None:
    """Return what the craft of the case's size have shown, or None if it names no CubeSat's or PocketQube's size."""
    size = case.flown_like or (case.shape and shapes.standard_size(case.shape))
    return flown.of_size(size) if size else None


def stated(case: Case, phase: design_drag.Phase | None = None) -> Stated | None:
    """Return the drag in a phase, by default that of the epoch, or None if the case leaves it to its element sets."""
    peers = flown_size(case)
    if peers and case.flown_like:
        return Stated(peers.median_m2_kg, DragSource.flown, peers.scatter)
    if not case.mass_kg or not (phase := phase or design_drag.at_epoch(case)):
        return None
    error = flown.described_error() if not peers or case.has_panels or case.holds_attitude else peers.design_error
    return Stated(phase.drag_area_m2 / case.mass_kg, DragSource.mass_area, error)


def error_of_decay(case: Case, own: CraftError) -> CraftError:
    """Return the error of the free decay's drag. A disposal area that holds for all of it describes the craft."""
    timeline = Timeline.of(case)
    return flown.described_error() if case.disposal_area_m2 and timeline.hold == timeline.mission_left else own


def _band(peers: FlownSize) -> str:
    low, median, high = (peers.m2_kg_at(percent) for percent in (5, 50, 95))
    return f"Nine in ten had {low:.2g} to {high:.2g} m²/kg, and the median is {median:.2g}."


def who_flew(peers: FlownSize) -> str:
    """Return a phrase that says which craft a size's figures are from."""
    if not peers.borrows_from:
        return f"{peers.size} craft in flight ({peers.craft} measured)"
    own = f"{peers.craft} measured, with others" if peers.craft else "none measured, so all are"
    return f"{peers.size} craft in flight ({own} scaled from {', '.join(peers.borrows_from)})"


def notes(case: Case) -> list[Note]:
    """Return a note that says where a CubeSat's drag comes from, or where it lies among those that flew."""
    if not (peers := flown_size(case)) or not (drag := stated(case)):
        return []
    if case.flown_like:
        mass = " The mass does not change it." if case.mass_kg else ""
        text = f"Cd·A/m is that of {who_flew(peers)}. {_band(peers)} No area or shape is used.{mass}"
        return [Note(Code.drag_from_flown, text)]
    share = peers.share_under(drag.ballistic_m2_kg)
    place = f"{'lower' if share < 0.5 else 'higher'} than that of {min(max(share, 1 - share), 0.99):.0%}"
    text = f"Its Cd·A/m of {drag.ballistic_m2_kg:.2g} m²/kg is {place} of {who_flew(peers)}. {_band(peers)}"
    return [Note(Code.among_flown, text)]
