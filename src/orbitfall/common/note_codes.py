"""The codes of the notes that a row can carry. Programs rely on them: add codes, and never rename one.

`make schema` writes the list in docs/notes.md from this file.
"""

from enum import StrEnum
from pathlib import Path

_HEADER = "| Code | Meaning |\n|---|---|\n"


class Code(StrEnum):
    """A member equals its code as a string, and its `meaning` says when a row gets that note."""

    meaning: str

    def __new__(cls, code: str, meaning: str = "") -> "Code":
        member = str.__new__(cls, code)
        member._value_, member.meaning = code, meaning
        return member

    # The input
    read_under_another_name = "read_under_another_name", "A column or key that plainly means one of ours is read as it"
    ignored_column = "ignored_column", "A column or key of the file is not used"
    short_row = "short_row", "The row has fewer cells than the header"
    replaced_by_flag = "replaced_by_flag", "A flag replaces a value of the file"
    superseded = "superseded", "The file gives the object more than once, and the latest counts"
    unusual_value = "unusual_value", "A value is possible, but more often a slip of unit"
    unreadable_identifier = "unreadable_identifier", "An identifier looks like a mistyped designator"
    frame_assumed = "frame_assumed", "An STK ephemeris names no frame"
    ballistic_coefficient = "ballistic_coefficient", "The drag is from a launch provider's ballistic coefficient"
    zero_cd = "zero_cd", "The file gives a drag coefficient of 0, so another is used"
    mass_or_area_missing = "mass_or_area_missing", "Only one of mass and area is given, so the drag is fitted"
    taken_as_osculating = "taken_as_osculating", "Mean elements lie too near re-entry to be converted"
    objects_skipped = "objects_skipped", "Damaged entries of the file were skipped, and may hide an object"

    # The spacecraft
    mesh = "mesh", "Gives the size of the mesh in metres"
    config_not_used = "config_not_used", "The config's panels or attitudes go with a shape that the case replaces"
    attitude = "attitude", "Gives the area and the drag coefficient in the attitude of the mission"
    attitude_after_mission = "attitude_after_mission", "The craft is taken to hold an attitude after its mission"
    attitude_unused = "attitude_unused", "An attitude is given, and has no effect"

    # Assumptions
    assumed = "assumed", "Lists the facts that were neither given nor derived"
    decisive_assumption = "decisive_assumption", "Another plausible value of an assumed fact would make this pass fail"
    sun_left_out = "sun_left_out", "The scenario draws no solar futures, so the probability is too sure"
    marginal_under_real_sun = "marginal_under_real_sun", "In the default air and Sun the pass would be marginal"

    # Drag from element sets
    unusable_element_set = "unusable_element_set", "SGP4 cannot evaluate the last element set"
    too_high_for_drag = "too_high_for_drag", "The perigee is too high for the sets to show drag"
    no_decay_in_set = "no_decay_in_set", "B* is 0 or negative"
    implausible_decay = "implausible_decay", "The rate of decay cannot come from drag"
    bstar_not_drag = "bstar_not_drag", "B* is not used, as the craft manoeuvres or its history contradicts B*"
    possible_burn = "possible_burn", "A burn may lie between the only two sets"
    too_little_decay = "too_little_decay", "The history shows too little free decay for a fit"
    outliers = "outliers", "Element sets are set aside as outliers"
    unexplained_intervals = "unexplained_intervals", "Intervals that drag does not explain are set aside"
    earlier_manoeuvre = "earlier_manoeuvre", "The history holds a manoeuvre, and the fit leaves it out"
    unconfirmed_break = "unconfirmed_break", "The last set breaks the decay, and no later set confirms it"
    orbit_held = "orbit_held", "The orbit is being held"
    orbit_rising = "orbit_rising", "The orbit is rising"
    low_thrust = "low_thrust", "The orbit falls as it might under low thrust"
    drag_changed = "drag_changed", "Cd·A/m changed within the history, and only the later part is fitted"
    unusual_drag = "unusual_drag", "The fitted drag is unusual for a spacecraft"
    fitted_to_forecast = "fitted_to_forecast", "The sets are later than the observed weather"
    manoeuvres_assumed_over = "manoeuvres_assumed_over", "The object manoeuvres, and is taken to stop at the epoch"
    no_drag_estimate = "no_drag_estimate", "The drag is unknown, so there is no lifetime"

    # The CubeSats that flew
    drag_from_flown = "drag_from_flown", "The drag is that of the craft that `flown_like` names"
    among_flown = "among_flown", "Says where a CubeSat design's Cd·A/m lies among those of its size that flew"

    # The design against the flight
    flown_drag_lower = "flown_drag_lower", "The element sets show less drag than the design, beyond the errors of both"
    flown_drag_higher = "flown_drag_higher", "The element sets show more drag than the design, likewise"
    disposal_area_unconfirmed = "disposal_area_unconfirmed", "The disposal area should be open, but no drag is measured"
    judged_as_flown = "judged_as_flown", "The flight contradicts the design, and the row is judged on the flown drag"
    pass_doubted_by_flight = "pass_doubted_by_flight", "The design passes, but its element sets make the pass marginal"
    passes_as_flown = "passes_as_flown", "The flight shows less drag than the design, and passes all the same"
    remedies_withheld = "remedies_withheld", "Remedies that would rest on a contradicted design are left out"

    # The decay
    resonance = "resonance", "In a resonance with Sun and Moon, a small change moves the result far"
    high_apogee = "high_apogee", "The apogee is still high when the perigee reaches the re-entry height"
    falls_during_mission = "falls_during_mission", "It re-enters before its mission ends"
    includes_hold = "includes_hold", "The lifetime includes years of holding the orbit"
    integrated_directly = "integrated_directly", "The orbit cannot be averaged, so the direct method was used"
    escapes = "escapes", "The object leaves the Earth"
    solar_activity = "solar_activity", "Says which solar activity the decay met after the forecast's end"
    stale_weather = "stale_weather", "Newer space weather would change the result"
    extreme_weather = "extreme_weather", "Some days' weather lies outside the density expansion"
    beyond_horizon = "beyond_horizon", "Some samples are still in orbit at the horizon"

    # The timeline
    launch_from_designator = "launch_from_designator", "Only the launch's year is known, from the designator"
    launch_unknown = "launch_unknown", "The object is up, and nothing says since when"
    up_before_launch = "up_before_launch", "A state is earlier than the launch that is given, and counts instead"
    mission_length = "mission_length", "Gives the length and the last day of the mission of an object that is up"
    mission_end_assumed = "mission_end_assumed", "The object is up, and its mission is taken to end at the epoch"
    start_not_stepped = "start_not_stepped", "The start is a fact, so it is not stepped through the solar cycle"

    # The verdict
    not_judged = "not_judged", "The rule applies, but no verdict can be given"
    out_of_scope = "out_of_scope", "The orbit never comes under the rules' ceiling"
    comes_into_scope = "comes_into_scope", "The perigee starts above the rules' ceiling, and later comes under it"
    marginal_pass = "marginal_pass", "Too many samples miss the limit for the pass to be clear"
    under_confidence = "under_confidence", "The pass is less probable than was asked for"
    verdicts_disagree = "verdicts_disagree", "Another atmosphere or Sun gives the other verdict"
    rule_caveat = "rule_caveat", "What a pass under this rule leaves open"

    # The remedies
    limit_has_run_out = "limit_has_run_out", "The limit has run out, so there is no remedy"
    no_orbit_passes = "no_orbit_passes", "No height passes"
    every_orbit_passes = "every_orbit_passes", "Every height passes"
    no_area_passes = "no_area_passes", "No area passes"
    every_area_passes = "every_area_passes", "Every area passes"
    no_sail_passes = "no_sail_passes", "No area after the mission passes"
    area_per_kilogram = "area_per_kilogram", "The mass is unknown, so the least area is given for each kilogram"
    area_without_attitude = "area_without_attitude", "The least area takes the place of the shape and its attitudes"
    no_burn_offered = "no_burn_offered", "The craft cannot make a disposal burn"
    no_burn_passes = "no_burn_passes", "No single burn passes"
    no_spiral = "no_spiral", "The orbit is too eccentric for the days of low thrust to be given"

    # The window of heights
    no_window = "no_window", "No perigee both outlasts the mission and passes the rule"
    window_would_open = "window_would_open", "Lists the changes with which a perigee would do both"
    no_orbit_outlasts = "no_orbit_outlasts", "No height under the rules' ceiling outlasts the mission"
    min_perigee_held = "min_perigee_held", "The craft holds its orbit, so there is no `min_perigee_km`"
    min_perigee_as_flown = "min_perigee_as_flown", "`min_perigee_km` rests on the flown drag, and not on the design"

    # Collisions
    collision_estimate = "collision_estimate", "Gives the estimate over 1 cm, on an `esa` row that has no `rule_caveat`"
    collision_needs_area = "collision_needs_area", "The craft's own area is unknown, so there is no collision estimate"
    collision_lower_bound = "collision_lower_bound", "The collision figures leave out an unknown part of the life"
    collision_weak = "collision_weak", "Lists why the collision estimate is weak for this orbit or life"
    collision_basis = "collision_basis", "The collision figures rest on a stand-in for something that is not given"
    collision_trade = "collision_trade", "Says what a sail or another remedy does to the risk of collision"


def as_markdown() -> str:
    return _HEADER + "".join(f"| `{code}` | {code.meaning} |\n" for code in Code)


def write_manual(path: str) -> None:
    """Replace the table with which the manual's page ends."""
    introduction = Path(path).read_text(encoding="utf-8").partition(_HEADER)[0]
    Path(path).write_text(introduction + as_markdown(), encoding="utf-8", newline="\n")
