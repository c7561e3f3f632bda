"""What the `warning` of a lifetime says."""

from dataclasses import replace

from orbitfall.constants import YEAR_DAYS
from orbitfall.decay import Decay
from orbitfall.prediction import propagate
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import Start

_RESONANT_APOGEE_KM = 10_000


def _resonance(start: Start, environment: Environment, decay: Decay) -> str:
    """When a high apogee's precession keeps pace with the Sun, the least change can decide the lifetime."""
    if not environment.forces.third_bodies or not decay.reentered or start.orbit.apogee_km() < _RESONANT_APOGEE_KM:
        return ""
    for factor in (0.98, 0.99, 1.01, 1.02):
        nudged = replace(start, ballistic_m2_kg=factor * start.ballistic_m2_kg)
        if abs(propagate.quickly(nudged, environment).days - decay.days) > 0.1 * decay.days:
            return "Resonance with Sun and Moon: 2% in drag changes this lifetime by over 10%. Use assess."
    return ""


def on_decay(start: Start, environment: Environment, method: str, decay: Decay) -> list[str]:
    found, end_day = [start.remark, _resonance(start, environment, decay)], start.day + decay.days
    if start.hold_days:
        found.append(f"Includes {start.hold_days / YEAR_DAYS:g} years of holding the orbit.")
    if method == "averaged" and propagate.near_moon(start, environment.forces):
        found.append("The apogee is too near the Moon to average, so integrated directly.")
    elif method == "averaged" and decay.reentered and decay.revolutions < propagate.FEWEST_AVERAGED_REVOLUTIONS:
        found.append("Too few revolutions to average, so integrated directly.")
    if not decay.reentered and decay.days < 0.999 * (environment.horizon_days - start.hold_days):
        found.append(f"It escapes from the Earth after {decay.days:.0f} days.")
    if environment.scenario.follows_weather:
        series = environment.series(start.epoch_day, start.day, end_day)
        found.append(series.remark(end_day) if decay.reentered else "")
        found.append(environment.staleness(start.day, end_day) if decay.reentered else "")
        if count := environment.atmosphere.days_out_of_range(series.drivers, start.day, end_day):
            found.append(f"The weather of {count} days is outside the expansion, and held at its edge.")
    return list(filter(None, found))
