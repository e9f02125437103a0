"""Curves of error against depth and against one swept setting."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

from sensitivity.compiled import Floats
from sensitivity.report.selection import (
    cell_label,
    parameter_label,
    select,
    setting_label,
    shown_cells,
    value_label,
)
from sensitivity.report.style import COLOURS, MARKERS, Plate, plain_log_ticks

NO_SKILL: dict[str, Any] = {"label": "No skill", "linestyle": "--", "linewidth": 1}
EXPLANATION = (
    "Bands are 95% sampling intervals. Past the dashed line a guess does better than the data. "
    "A curve breaks off where half the estimates fail."
)


def error_against_depth(summary: xr.Dataset, depth: xr.DataArray) -> Plate:
    """A curve for each shown cell, at the depth of the middle of each layer."""
    curves = {
        cell_label(summary, cell) or "Median": (select(depth, cell).to_numpy(), summary.sel(cell))
        for cell in shown_cells(summary)
    }
    figure, panels = _draw(curves, vertical=True)
    panels[0].set_ylabel("Depth of the middle of the layer (m)")
    panels[0].set_ylim(panels[0].get_ylim()[1], 0)
    depths = np.array([at for at, _ in curves.values()])
    if (np.nanmin(depths, axis=0) == depths[-1]).all() and np.nanmax(depths - depths[-1]) == 0:
        step = -(-depths.shape[1] // 15)
        layers = panels[-1].secondary_yaxis("right", ylabel="Layer")
        layers.set_ticks(depths[-1, ::step], summary["layer"].to_numpy()[::step])
    return Plate("error_depth", figure, f"Median absolute error against depth. {EXPLANATION}")


def error_against_setting(parts: Mapping[str, xr.Dataset], name: str) -> Plate:
    """A curve for each labelled part of a summary in which only the setting `name` varies."""
    setting = next(iter(parts.values()))[name]
    numeric = setting.dtype.kind in "fiu"
    if numeric:
        parts = {label: part.sortby(name) for label, part in parts.items()}
    at: NDArray[Any] = np.sort(setting.to_numpy()) if numeric else np.arange(setting.size)
    curves = {label: (at, part) for label, part in parts.items()}
    figure, panels = _draw(curves, vertical=False)
    for axes in panels:
        axes.set_xlabel(setting_label(setting))
        if not numeric:
            axes.set_xticks(at, setting.to_numpy(), rotation=30, ha="right")
            continue
        if at[0] > 0 and at[-1] >= 20 * at[0]:
            axes.set_xscale("log")
            plain_log_ticks(axes.xaxis)
        else:
            axes.xaxis.set_major_locator(
                MaxNLocator(5, steps=[1, 2, 5, 10], integer=at.dtype.kind != "f")
            )
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: value_label(setting, x)))
    caption = f"Median absolute error against {name}. {EXPLANATION}"
    return Plate(f"error_{name}_sweep", figure, caption)


def _draw(
    curves: Mapping[str, tuple[Floats, xr.Dataset]], vertical: bool
) -> tuple[Figure, list[Axes]]:
    """A panel of errors for each parameter, then one of failures. `vertical` curves run down."""
    parameters = next(iter(curves.values()))[1]["parameter"].to_numpy()
    figure = Figure(figsize=(2.7 * (len(parameters) + 1), 4.2 if vertical else 3.2))
    panels = list(figure.subplots(1, len(parameters) + 1, sharey=vertical))
    value_axis = "x" if vertical else "y"

    def line(axes: Axes, at: Floats, values: xr.DataArray, **style: Any) -> None:
        finite = _finite(values)
        axes.plot(*((finite, at) if vertical else (at, finite)), **style)

    for index, (label, (at, part)) in enumerate(curves.items()):
        colour = COLOURS[index % len(COLOURS)]
        style = {"color": colour, "marker": MARKERS[index % len(MARKERS)]}
        for axes, parameter in zip(panels, parameters, strict=False):
            scores = part.sel(parameter=parameter)
            line(axes, at, scores["median_error"], label=label, **style)
            ends = (_finite(scores[f"median_error_{end}"]) for end in ("low", "high"))
            band = axes.fill_betweenx if vertical else axes.fill_between
            band(at, *ends, color=colour, alpha=0.2, linewidth=0)
            if len(curves) == 1:
                line(axes, at, scores["p90_error"], label="90th percentile", color=colour, ls=":")
            what = "Absolute" if len(curves) == 1 else "Median absolute"
            axes.set(**{f"{value_axis}label": f"{what} error of {parameter_label(scores)}"})
        line(panels[-1], at, 100 * part["failure_rate"].max("parameter"), **style, clip_on=False)

    for axes, parameter in zip(panels, parameters, strict=False):
        levels = [(at, part["no_skill"].sel(parameter=parameter)) for at, part in curves.values()]
        if np.ptp(every := np.array([_finite(level) for _, level in levels])) == 0:
            rule = axes.axvline if vertical else axes.axhline
            rule(every[0, 0], color="0.25", **NO_SKILL)
        else:
            for index, (at, level) in enumerate(levels):
                line(axes, at, level, color=COLOURS[index % len(COLOURS)], **NO_SKILL)
        if any((drawn > 0).any() for drawn in _values(axes, vertical)):
            axes.set(**{f"{value_axis}scale": "log"})
            axis = axes.xaxis if vertical else axes.yaxis
            # A wild tail must not squeeze the medians.
            medians = (part["median_error"].sel(parameter=parameter) for _, part in curves.values())
            largest = np.nanmax([every, [_finite(median) for median in medians]])
            low, high = axis.get_view_interval()
            axes.set(**{f"{value_axis}lim": (low, np.clip(30 * largest, 2 * low, high))})
            plain_log_ticks(axis)
    top = max(1.0, *(1.05 * np.nanmax(drawn) for drawn in _values(panels[-1], vertical)))
    panels[-1].set(**{f"{value_axis}label": "Failed estimates (%)", f"{value_axis}lim": (0, top)})
    for axes in panels:
        axes.grid()

    handles, labels = panels[0].get_legend_handles_labels()
    legend = dict(zip(labels, handles, strict=True))
    columns = max(1, min(4, 130 // (10 + max(map(len, legend)))))
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=columns)
    return figure, panels


def _values(axes: Axes, vertical: bool) -> list[Floats]:
    return [np.asarray(line.get_data()[0 if vertical else 1]) for line in axes.lines]


def _finite(values: xr.DataArray) -> Floats:
    array = values.to_numpy().ravel()
    return np.where(np.isfinite(array), array, np.nan)
