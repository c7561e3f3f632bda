"""Adds `min_perigee_km` to a case's rows, with the notes on its window of heights."""

import functools
from collections.abc import Iterator
from dataclasses import replace

from orbitfall.assessment import flight_check, height_window, openings
from orbitfall.assessment.height_window import HeightWindow
from orbitfall.assessment.judge import Judge
from orbitfall.assessment.rows import Verdict
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.inputs.settings.config import Rule
from orbitfall.inputs.settings.rules import SCOPE_KM
from orbitfall.prediction import flight as flights


def _flown(judge: Judge) -> Judge | None:
    """Return a judge of the case as it flies, if the lowest perigee must rest on that and not on the design.

    More drag than designed ends a mission early, so it counts even where thrust could explain it.
    """
    flight = flights.of(judge.case, judge.environment, judge.config.uncertainty)
    if not flight or not (flight.contradicts or (flight.disagrees and not flight.is_lower)):
        return None
    return Judge(flight_check.as_flown(judge.case, flight), judge.environment, judge.config, judge.ensemble.cores)


class WindowRows:
    """Completes the rows of one case. The lowest perigee is searched for once, whatever the number of rules."""

    def __init__(self, judge: Judge) -> None:
        self.judge = judge
        self.openings: dict[str, list[openings.Opening]] = {}  # by the name of each rule that leaves no window

    @functools.cached_property
    def _window(self) -> HeightWindow:
        return HeightWindow(_flown(self.judge) or self.judge)

    def _on_lowest(self, row: Verdict) -> Iterator[Note]:
        if self._window.lowest_km is None:
            yield Note(Code.no_orbit_outlasts, f"No perigee up to {SCOPE_KM} km outlasts the mission.")
        if self._window.judge is not self.judge:
            text = "The lowest perigee that outlasts the mission rests on the drag of the element sets."
            yield Note(Code.min_perigee_as_flown, text)
        if self._window.is_rough and all(note.code != Code.resonance for note in row.notes):
            text = "Resonance with Sun and Moon: the lowest perigee outlasts the mission, but a higher one may not."
            yield Note(Code.resonance, text)

    def _on_no_window(self, rule: Rule, lowest_km: float | None, highest_km: float) -> Iterator[Note]:
        share = f"{100 * height_window.confidence_of(self.judge.config):g}%"
        needed = f"over {SCOPE_KM} km" if lowest_km is None else f"{lowest_km:.1f} km or more"
        yield Note(
            Code.no_window,
            f"There is no window: to outlast the mission in {share} of the samples takes a perigee of {needed}, "
            f"and to pass takes {highest_km:.1f} km or less.",
        )
        if self.judge.timeline.is_up:  # its height, its parts and its launch are no longer open to choice
            return
        self.openings[rule.name] = list(openings.of(self._window, rule, highest_km))
        ways = [f"{each.words}, at {each.perigee_km:.1f} km" for each in self.openings[rule.name]]
        if ways:
            yield Note(Code.window_would_open, f"One would open with {'; or '.join(ways)}.")

    def completed(self, row: Verdict, rule: Rule) -> Verdict:
        """Return the row with the lowest perigee, if the case has a mission that drag could cut short."""
        if not row.in_scope or not self.judge.timeline.mission_left:
            return row
        if not height_window.decays_in_mission(self.judge):
            text = "It holds its orbit, so its propellant sets the lowest perigee, and no figure is given for that."
            return row.with_notes([Note(Code.min_perigee_held, text)])
        lowest_km, highest_km = self._window.lowest_km, row.max_perigee_km
        notes = list(self._on_lowest(row))
        if highest_km is not None and (lowest_km is None or lowest_km > highest_km):
            notes += self._on_no_window(rule, lowest_km, highest_km)
        return replace(row, min_perigee_km=lowest_km).with_notes(notes)
