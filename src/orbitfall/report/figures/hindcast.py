"""Figures of a hindcast, from the rows of its tables."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from orbitfall.report.contents import SCENARIOS_DRAWN
from orbitfall.report.figures import style
from orbitfall.report.outputs import Rows
from orbitfall.validation.hindcast.records import DOWN_WITHIN_YEARS

_WIDEST_PERCENT = 50


def _by_scenario(rows: Rows) -> dict[str, Rows]:
    names = list(dict.fromkeys(row["scenario"] for row in rows))[:SCENARIOS_DRAWN]
    return {name: [row for row in rows if row["scenario"] == name] for name in names}


def errors(outcomes: Rows) -> Figure | None:
    groups = _by_scenario([row for row in outcomes if row["fell"] and row["error"] is not None])
    if not groups:
        return None
    figure, (axes,) = style.panels(height_in=2.5)
    edges = np.linspace(-_WIDEST_PERCENT, _WIDEST_PERCENT, 51)
    for rows in groups.values():
        counts = np.histogram(np.clip([100 * row["error"] for row in rows], edges[0], edges[-1]), edges)[0]
        axes.plot(np.repeat(edges, 2), [0, *np.repeat(counts, 2), 0])
    axes.set(xlabel="Error of the remaining life (%); negative is too soon", ylabel="Forecasts", ylim=(0, None))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    style.legend_below(figure, axes, list(groups))
    return figure


def by_start_year(scores: Rows) -> Figure | None:
    groups = _by_scenario([row for row in scores if row["by"] == "start_year" and row["median_error"] is not None])
    if not any(len(rows) > 1 for rows in groups.values()):
        return None
    figure, panels = style.panels(2, height_in=2.5)
    for axes, key, label in zip(panels, ("median_error", "bias"), ("Median error (%)", "Bias (%)"), strict=True):
        for rows in groups.values():
            percents = 100 * np.array([row[key] for row in rows], float)
            axes.plot([int(row["group"]) for row in rows], percents, marker="o", markersize=2.5)
        axes.set(xlabel="Start year", ylabel=label)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    panels[0].set_ylim(bottom=0)
    style.legend_below(figure, panels[0], list(groups))
    return figure


def reliability(bins: Rows) -> Figure | None:
    if not (groups := _by_scenario(bins)):
        return None
    figure, (axes,) = style.panels(height_in=2.7)
    for k, rows in enumerate(groups.values()):
        chances, shares = (100 * np.array([row[key] for row in rows]) for key in ("mean_chance", "share_down"))
        axes.plot(chances, shares, marker="o", markersize=4, clip_on=False)
        for row, x, y in zip(rows if k == 0 else [], chances, shares, strict=False):
            axes.annotate(str(row["cases"]), (x, y), xytext=(-2, 6), textcoords="offset points", ha="right", fontsize=7)
    axes.plot([0, 100], [0, 100], "-", color=style.GREY, linewidth=0.6, zorder=1)
    axes.set(xlabel=f"Forecast chance of being down within {DOWN_WITHIN_YEARS} years (%)", ylabel="Share that was (%)")
    axes.set(xlim=(-4, 102), ylim=(0, 110), yticks=range(0, 101, 20))
    if len(groups) > 1:
        style.legend_below(figure, axes, list(groups))
    return figure
