"""The debris flux against height, beside the time that the case spends at each height."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from orbitfall.assessment.records import CaseSummary
from orbitfall.debris.population import CEILING_KM, SHELL_KM
from orbitfall.inputs.settings.config import Config
from orbitfall.report.figures import style

_LOWEST_KM, _LEAST_TOP_KM = 100, 1000  # the chart always shows the densest debris, near 800 km
_HEADROOM = 1.15
_FLUX_DECADES = 4.5
_SHELL_COLOUR = "#fbe8c2"


def draw(summary: CaseSummary, config: Config) -> Figure | None:
    if not (profile := summary.collision_profile):
        return None
    heights_km, years = np.array(profile.height_km), np.array(profile.years)
    top_km = float(np.clip(_HEADROOM * heights_km[years > 0].max(initial=0), _LEAST_TOP_KM, CEILING_KM))
    figure, (flux_axes, time_axes) = style.panels(2, height_in=3.1, sharey=True, width_ratios=[3, 2])
    counted = "from the flux table" if config.collision.flux_file else "without active satellites"
    curves = (
        (profile.flux_1cm_m2_year, "Over 1 cm", style.RED, "--"),
        (profile.flux_10cm_m2_year, f"Over 10 cm, {counted}", style.BLUE, "-"),
        (profile.flux_tracked_m2_year, "All tracked objects", style.BLACK, ":"),
    )
    most = _HEADROOM * max(np.array(flux)[heights_km < top_km].max() for flux, *_ in curves)
    least = most / 10**_FLUX_DECADES
    for flux, label, colour, dashes in curves:
        flux_axes.plot(np.maximum(flux, least / 10), heights_km, label=label, color=colour, linestyle=dashes)
    flux_axes.set(xlabel="Flux (objects a m² and a year)", ylabel="Height (km)", xlim=(least, most))
    flux_axes.set(ylim=(_LOWEST_KM, top_km))
    style.log_axis(flux_axes, "x")
    edges_km = np.append(heights_km, heights_km[-1] + SHELL_KM) - SHELL_KM / 2
    time_axes.stairs(years, edges_km, orientation="horizontal", fill=True, color=style.GREY, zorder=2)
    time_axes.set(xlabel=f"This case's years in each {SHELL_KM} km")
    for axes in (flux_axes, time_axes):
        for middle_km in profile.constellation_heights_km:
            axes.axhspan(middle_km - SHELL_KM / 2, middle_km + SHELL_KM / 2, facecolor=_SHELL_COLOUR, zorder=0)
    handles = [*flux_axes.lines, Patch(facecolor=_SHELL_COLOUR, label="Constellations' shells")]
    figure.legend(handles=handles, loc="outside lower center", ncols=2)
    return figure
