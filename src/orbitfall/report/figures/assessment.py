"""Figures of a disposal assessment."""

import functools
from dataclasses import astuple
from datetime import datetime

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from orbitfall.assessment.records import CaseSummary
from orbitfall.common import clock
from orbitfall.common.files import read_json
from orbitfall.inputs.settings.config import Config
from orbitfall.inputs.settings.rules import rules_of
from orbitfall.prediction.drag_fit.estimate import Use
from orbitfall.report.assessment_tables import RELIABILITY
from orbitfall.report.contents import assessment_figure
from orbitfall.report.figures import collision, flown, hindcast, plots, style
from orbitfall.report.outputs import Data

_BLUES = ("#ffffff", "#f0f6fb", "#deebf7", "#c6dbef", "#a9cfe5", "#85bcdc", "#5ba3d0")
_CASE_LOOK: Data = {"marker": "*", "markersize": 10, "linestyle": "none", "color": "white", "markeredgecolor": "black"}
_USE_LOOKS: dict[str, Data] = {
    Use.fitted: {"color": style.BLUE, "marker": "o"},
    Use.outlier: {"color": style.RED, "marker": "x"},
    Use.before_manoeuvre: {"color": style.GREY, "marker": "o", "fillstyle": "none"},
    Use.before_change: {"color": style.GREEN, "marker": "s", "fillstyle": "none"},
    Use.manoeuvring: {"color": style.ORANGE, "marker": "^"},
    Use.unconfirmed: {"color": style.PINK, "marker": "s", "fillstyle": "none"},
    Use.too_little: {"color": style.BLACK, "marker": "o", "fillstyle": "none"},
}


def _fan(summary: CaseSummary, config: Config) -> Figure | None:
    if not summary.fan:
        return None
    figure, (axes,) = style.panels(height_in=2.7)
    plots.draw_fan(axes, summary.fan, config.reentry_km)
    plots.legend_of_fans(figure, [axes])
    return figure


def _sets(summary: CaseSummary, _: Config) -> Figure | None:
    if not summary.sets:
        return None
    figure, (axes,) = style.panels(height_in=2.8)
    days = np.array([clock.to_day(datetime.fromisoformat(each.epoch)) for each in summary.sets])
    days -= days[-1]
    heights_km, fitted_km = np.array([(each.mean_height_km, each.fitted_height_km) for each in summary.sets], float).T
    for use, look in _USE_LOOKS.items():
        if (chosen := np.array([each.use == use for each in summary.sets])).any():
            axes.plot(days[chosen], heights_km[chosen], linestyle="none", label=str(use), markersize=3.5, **look)
    if np.isfinite(fitted_km).any():
        kept = np.array([each.use != Use.outlier for each in summary.sets])
        axes.plot(days[kept], fitted_km[kept], "-", color=style.BLACK, linewidth=0.9, label="The fit")
    axes.set(xlabel=f"Days from the last set, of {summary.sets[-1].epoch[:10]}", ylabel="Mean height (km)")
    style.legend_below(figure, axes)
    return figure


def _launch(summary: CaseSummary, _: Config) -> Figure | None:
    rows = summary.launch_dates
    low, median, high = np.array([astuple(row.band) for row in rows], float).reshape(-1, 3).T
    if not np.isfinite(median).any():
        return None
    years = [clock.to_year(clock.to_day(datetime.fromisoformat(row.epoch))) for row in rows]
    top = 1.08 * max(np.nanmax([*high, *median]), 1e-4)
    figure, (axes,) = style.panels(height_in=2.3)
    # A 95th percentile beyond the horizon runs off the top.
    axes.fill_between(years, low, np.nan_to_num(high, nan=2 * top), facecolor="#d3e5f3", linewidth=0, label="5% to 95%")
    axes.plot(years, median, "o-", color=style.BLUE, markersize=2.5, label="Median")
    axes.set(xlabel="Launch date (year)", ylabel="Lifetime (years)", ylim=(0, top), xlim=(years[0], years[-1]))
    style.legend_below(figure, axes)
    return figure


def _window(summary: CaseSummary, config: Config) -> Figure | None:
    rows = summary.windows
    if not rows:
        return None
    years = [clock.to_year(clock.to_day(datetime.fromisoformat(row.epoch))) for row in rows]
    lowest_km = np.array([row.min_perigee_km for row in rows], float)
    highest_km = np.array([[row.max_perigee_km[rule.name] for row in rows] for rule in rules_of(config)], float)
    floor_km, ceiling_km = np.nan_to_num(lowest_km, nan=config.reentry_km), highest_km.min(axis=0)
    figure, (axes,) = style.panels(height_in=3.1)
    if (is_open := ceiling_km >= floor_km).any():
        look: Data = {"facecolor": "#d3e5f3", "linewidth": 0, "label": "The window under all rules"}
        axes.fill_between(years, floor_km, ceiling_km, where=is_open, interpolate=True, **look)
    axes.plot(years, lowest_km, "o-", color=style.BLACK, markersize=2.5, label="Lowest that outlasts the mission")
    for k, rule in enumerate(rules_of(config)):
        axes.plot(years, highest_km[k], label=style.label(rule.title or rule.name, 32), **style.rule_look(k))
    assert summary.perigee_km is not None
    axes.plot(years[0], summary.perigee_km, label="This case", clip_on=False, zorder=3, **_CASE_LOOK)
    axes.set(xlabel="Launch date (year)", ylabel="Perigee height (km)", xlim=(years[0], years[-1]))
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _map(summary: CaseSummary, config: Config) -> Figure | None:
    rows = summary.map
    ratios, heights_km = sorted({row.area_to_mass_m2_kg for row in rows}), sorted({row.perigee_km for row in rows})

    def log_grid(values: list[float | None]) -> np.ndarray:
        """Beyond the span a value is only known to be large: carry on the trend with height."""
        grid = np.log(np.maximum(np.array(values, float), 1e-9)).reshape(len(heights_km), -1)
        for k in range(len(grid)):
            trend = np.maximum(2 * grid[k - 1] - grid[k - 2], grid[k - 1] + 0.4) if k > 1 else np.inf
            least = np.nanmax([*grid.flat, 0])
            grid[k] = np.where(np.isnan(grid[k]), np.clip(trend, least, least + 1), grid[k])
        return grid

    if all(row.lifetime_p50_years is None for row in rows):
        return None
    figure, (axes,) = style.panels(height_in=3.3)
    levels = [0.1, 0.3, 1, 3, 10, 30]
    filled = axes.contourf(
        ratios,
        heights_km,
        log_grid([row.lifetime_p50_years for row in rows]),
        np.log(levels),
        colors=_BLUES,
        extend="both",
    )
    figure.colorbar(filled, label="Median lifetime (years)").set_ticks(
        np.log(levels).tolist(), labels=[f"{x:g}" for x in levels]
    )
    handles = []
    for k, rule in enumerate(rules_of(config)):
        grid, line = log_grid([row.ratios[rule.name] for row in rows]), style.rule_look(k)
        if grid.min() < 0 < grid.max():
            axes.contour(
                ratios, heights_km, grid, [0], colors=line["color"], linestyles=line["linestyle"], linewidths=1.5
            )
            handles.append(Line2D([], [], label=style.label(rule.title or rule.name, 32), **line))
    assert summary.area_to_mass_m2_kg is not None and summary.perigee_km is not None
    handles += axes.plot(summary.area_to_mass_m2_kg, summary.perigee_km, label="This case", **_CASE_LOOK)
    axes.set(xlabel="Area-to-mass ratio (m²/kg)", ylabel="Perigee height (km)", xlim=(ratios[0], ratios[-1]))
    axes.grid(False)
    style.log_axis(axes, "x")
    figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 3))
    return figure


def draw_all(summaries: list[CaseSummary], config: Config) -> dict[str, bytes | None]:
    return {"assessment_reliability": style.svg(lambda: hindcast.reliability(read_json(RELIABILITY)))} | {
        assessment_figure(number, kind): style.svg(functools.partial(draw, summary, config))
        for number, summary in enumerate(summaries)
        for kind, draw in (
            ("fan", _fan),
            ("sets", _sets),
            ("launch", _launch),
            ("window", _window),
            ("map", _map),
            ("flown", flown.draw),
            ("collision", collision.draw),
        )
    }
