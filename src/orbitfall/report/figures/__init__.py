"""The figures, as SVG."""

from orbitfall.report.figures import air, beyond, decay, note, population, style
from orbitfall.report.results import Results

_DRAWERS = {
    "overview": decay.overview,
    "geometry": note.geometry,
    "integrand": note.integrand,
    "error_map": note.error_map,
    "density": decay.density,
    "height": decay.height,
    "period": decay.period,
    "apsides": decay.apsides,
    "lifetime_by_height": decay.lifetime_by_height,
    "sensitivity": decay.sensitivity,
    "solar": beyond.solar,
    "spheres": air.spheres,
    "correction": air.climatology,
    "correction_course": air.course,
    "reentries": population.reentries,
    "population": population.lifetimes,
}


def draw(name: str, results: Results) -> bytes | None:
    """None where the results hold nothing for that figure."""
    return style.svg(lambda: _DRAWERS[name](results))
