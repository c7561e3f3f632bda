"""Figures of a disposal assessment."""

import functools
from datetime import datetime

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from orbitfall import clock
from orbitfall.inputs.config import Config
from orbitfall.inputs.rules import rules_of
from orbitfall.report.contents import assessment_figure
from orbitfall.report.figures import style
from orbitfall.report.results import Data

_BLUES = ("#ffffff", "#f0f6fb", "#deebf7", "#c6dbef", "#a9cfe5", "#85bcdc", "#5ba3d0")
_RULE_COLOURS = (style.RED, style.BLACK, style.PINK, style.GREEN, style.ORANGE, style.GREY)


def _fan(dossier: Data, config: Config) -> Figure:
    fan = dossier["fan"]
    figure, (axes,) = style.panels(height_in=2.8)
    for low, high, shade, name in ((5, 95, "#d3e5f3", "5% to 95%"), (25, 75, "#92bfe0", "25% to 75%")):
        axes.fill_between(
            fan["years"], fan[f"p{low:02}_km"], fan[f"p{high}_km"], facecolor=shade, linewidth=0, label=name
        )
    axes.plot(fan["years"], fan["p50_km"], "-", color=style.BLUE, label="Median")
    axes.set(xlabel="Years from the epoch", ylabel="Mean height (km)", xlim=(0, fan["years"][-1]))
    axes.set_ylim(bottom=config.reentry_altitude_km, top=1.05 * max(fan["p95_km"]))
    style.legend_below(figure, axes)
    return figure


def _launch(dossier: Data, _: Config) -> Figure | None:
    rows = dossier["launch_dates"]
    low, median, high = (np.array([row[f"lifetime_p{p}_years"] for row in rows], float) for p in ("05", "50", "95"))
    if not np.isfinite(median).any():
        return None
    years = [clock.to_year(clock.to_day(datetime.fromisoformat(row["epoch"]))) for row in rows]
    top = 1.08 * np.nanmax([*high, *median])
    figure, (axes,) = style.panels(height_in=2.3)
    # A 95th percentile beyond the horizon runs off the top.
    axes.fill_between(years, low, np.nan_to_num(high, nan=2 * top), facecolor="#d3e5f3", linewidth=0, label="5% to 95%")
    axes.plot(years, median, "o-", color=style.BLUE, markersize=2.5, label="Median")
    axes.set(xlabel="Launch date (year)", ylabel="Lifetime (years)", ylim=(0, top), xlim=(years[0], years[-1]))
    style.legend_below(figure, axes)
    return figure


def _map(dossier: Data, config: Config) -> Figure | None:
    rows = dossier["map"]
    ratios, heights_km = (sorted({row[key] for row in rows}) for key in ("area_to_mass_m2_kg", "perigee_km"))

    def log_grid(key: str) -> np.ndarray:
        """Beyond the span a value is only known to be large: carry on the trend with height."""
        grid = np.log(np.maximum(np.array([row[key] for row in rows], float), 1e-9)).reshape(len(heights_km), -1)
        for k in range(len(grid)):
            trend = np.maximum(2 * grid[k - 1] - grid[k - 2], grid[k - 1] + 0.4) if k > 1 else np.inf
            least = np.nanmax([*grid.flat, 0])
            grid[k] = np.where(np.isnan(grid[k]), np.clip(trend, least, least + 1), grid[k])
        return grid

    if all(row["lifetime_p50_years"] is None for row in rows):
        return None
    figure, (axes,) = style.panels(height_in=3.3)
    levels = [0.1, 0.3, 1, 3, 10, 30]
    filled = axes.contourf(
        ratios, heights_km, log_grid("lifetime_p50_years"), np.log(levels), colors=_BLUES, extend="both"
    )
    figure.colorbar(filled, label="Median lifetime (years)").set_ticks(
        np.log(levels).tolist(), labels=[f"{x:g}" for x in levels]
    )
    handles = []
    for k, rule in enumerate(rules_of(config)):
        grid, colour, dashes = (
            log_grid(f"{rule.name}_ratio"),
            _RULE_COLOURS[k % len(_RULE_COLOURS)],
            style.DASHES[k % 4],
        )
        if grid.min() < 0 < grid.max():
            axes.contour(ratios, heights_km, grid, [0], colors=colour, linestyles=dashes, linewidths=1.5)
            handles.append(
                Line2D([], [], color=colour, linestyle=dashes, label=style.label(f"Limit of {rule.name}", 24))
            )
    look: Data = {"marker": "*", "markersize": 10, "linestyle": "none", "color": "white", "markeredgecolor": "black"}
    handles += axes.plot(dossier["area_to_mass_m2_kg"], dossier["perigee_km"], label="This case", **look)
    axes.set(xlabel="Area-to-mass ratio (m²/kg)", ylabel="Perigee height (km)", xlim=(ratios[0], ratios[-1]))
    axes.grid(False)
    style.log_axis(axes, "x")
    figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 3))
    return figure


def draw_all(dossiers: list[Data], config: Config) -> dict[str, bytes | None]:
    return {
        assessment_figure(number, kind): None
        if dossier["reason"]
        else style.svg(functools.partial(draw, dossier, config))
        for number, dossier in enumerate(dossiers)
        for kind, draw in (("fan", _fan), ("launch", _launch), ("map", _map))
    }
