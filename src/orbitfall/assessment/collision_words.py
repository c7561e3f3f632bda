"""What a collision estimate means for a designer. Nothing here needs more than a row, so any front end can use it."""

from orbitfall.assessment.rows import Screen, Verdict
from orbitfall.common.note_codes import Code

LIMIT = 1e-3  # of the FCC and NASA over 10 cm, and of ESA over 1 cm
FAR_BELOW, _ABOVE = 1e-4, 1e-2  # the estimate may be off by a factor of three, and its catalogue by more


def screen_of(larger: float, at_most: float | None) -> Screen:
    """Screen the larger of the two probabilities. `at_most` adds what it leaves out, and is None if that is unknown."""
    if larger > _ABOVE:
        return Screen.above
    return Screen.far_below if at_most is not None and at_most < FAR_BELOW else Screen.check


def printed(probability: float) -> str:
    """Return a probability to two digits, which is more than it is known to."""
    rounded = float(f"{probability:.2g}")
    if rounded >= LIMIT:
        return f"{rounded:#.2g}"
    return f"{rounded:.1e}".replace("e-0", "e-") if rounded else "0"


def printed_count(count: float) -> str:
    """Return a number of close approaches to two digits."""
    return f"{float(f'{count:.2g}'):,g}"


def _doubt(row: Verdict) -> str | None:
    """Return why an estimate that is under the limit does not settle the question, or None if it does."""
    codes, highs = {note.code for note in row.notes}, (row.collision_10cm_high, row.collision_1cm_high)
    if Code.collision_lower_bound in codes:
        return "it is only a lower bound"
    if None in highs:
        return "its range has no high end"
    if (highest := max(high or 0 for high in highs)) > LIMIT:
        return f"its range reaches {printed(highest)}"
    if max(row.collision_10cm or 0, row.collision_1cm or 0) >= FAR_BELOW:
        return "by less than a factor of ten"
    if row.collision_screen == Screen.check or Code.collision_weak in codes:
        return "it is weak for this case"
    return None


def advice(row: Verdict) -> str | None:
    """Return one line on what to do about the risk of collision, or None if the row has no estimate."""
    if row.collision_screen is None:
        return None
    assert row.collision_10cm is not None and row.collision_1cm is not None
    limit = f"the limit of {LIMIT:g}"
    if row.collision_screen == Screen.above:
        return f"Run DAS or DRAMA, and expect to change the orbit or the area: the estimate is far over {limit}."
    if max(row.collision_10cm, row.collision_1cm) > LIMIT:
        return f"Run DAS or DRAMA before you fix the orbit: the estimate is over {limit}."
    if doubt := _doubt(row):
        return f"Run DAS or DRAMA: the estimate is under {limit}, but {doubt}."
    return f"Nothing more at this stage: the estimate is far below {limit}. A filing still needs DAS or DRAMA."
