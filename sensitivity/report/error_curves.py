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
    cell_legend,
    parameter_label,
    select,
    setting_label,
    shown_cells,
    value_label,
)
from sensitivity.report.style import BOUND, COLOURS, MARKERS, Plate, plain_log_ticks

MOST_ACROSS = 4
RATES = {"flip_rate": "Axis 90° off (%)", "failure_rate": "Failed estimates (%)"}
LEVELS: dict[str, dict[str, Any]] = {
    "no_skill": {"label": "No skill", "linestyle": "--", "linewidth": 1},
    "bound_error": {"label": BOUND, "linestyle": "-.", "linewidth": 1},
}
EXPLANATION = (
    "Bands are 95% sampling intervals. Past the dashed line a guess does better than the data. "
    "A curve breaks off where half the estimates fail."
)
OF_THE_BOUND = (
    " The dash-dotted line is the median error of an unbiased estimator at the Cramér–Rao bound, "
    "which a prior or a bias can beat. It is for Gaussian noise of the same covariance: uniform "
    "noise has no such bound."
)


def error_against_depth(summary: xr.Dataset, depth: xr.DataArray) -> Plate:
    """A curve for each shown cell, at the depth of the middle of each layer."""
    title, labels = cell_legend(summary, cells := shown_cells(summary))
    curves = {
        label or "Median": (select(depth, cell).to_numpy(), summary.sel(cell))
        for label, cell in zip(labels, cells, strict=True)
    }
    figure, panels = _draw(curves, vertical=True)
    figure.legends[0].set_title(title)
    for axes in panels:
        if (place := axes.get_subplotspec()) and place.is_first_col():
            axes.set_ylabel("Depth of the middle of the layer (m)")
    panels[0].set_ylim(panels[0].get_ylim()[1], 0)
    depths = np.array([at for at, _ in curves.values()])
    if (np.nanmin(depths, axis=0) == depths[-1]).all() and np.nanmax(depths - depths[-1]) == 0:
        step = -(-depths.shape[1] // 15)
        layers = panels[-1].secondary_yaxis("right", ylabel="Layer")
        layers.set_ticks(depths[-1, ::step], summary["layer"].to_numpy()[::step])
    return Plate("error_depth", figure, _caption("depth", summary))


def error_against_setting(parts: Mapping[str, xr.Dataset], name: str) -> Plate:
    """A curve for each labelled part of a summary in which only the setting `name` varies."""
    setting = next(iter(parts.values()))[name]
    numeric = setting.dtype.kind in "fiu"
    if numeric:
        parts = {label: part.sortby(name) for label, part in parts.items()}
    at: NDArray[Any] = np.sort(setting.to_numpy()) if numeric else np.arange(setting.size)
    curves = {label: (at, part) for label, part in parts.items()}
    figure, panels = _draw(curves, vertical=False, joined=numeric)
    for axes in panels:
        axes.set_xlabel(setting_label(setting))
        axes.update_datalim([(at[0], 0), (at[-1], 0)], updatey=False)  # where a curve breaks off
        axes.autoscale_view(scaley=False)
        if not numeric:
            axes.set_xticks(at, setting.to_numpy(), rotation=30, ha="right")
            axes.set_xlim(-0.5, len(at) - 0.5)
            continue
        if at[0] > 0 and at[-1] >= 20 * at[0]:
            axes.set_xscale("log")
            plain_log_ticks(axes.xaxis)
        else:
            axes.xaxis.set_major_locator(
                MaxNLocator(5, steps=[1, 2, 5, 10], integer=at.dtype.kind != "f")
            )
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: value_label(setting, x)))
    return Plate(f"error_{name}_sweep", figure, _caption(name, next(iter(parts.values()))))


def _caption(against: str, summary: xr.Dataset) -> str:
    bound = OF_THE_BOUND if "bound_error" in summary else ""
    return f"Median absolute error against {against}. {EXPLANATION}{bound}"


def _draw(
    curves: Mapping[str, tuple[Floats, xr.Dataset]], vertical: bool, joined: bool = True
) -> tuple[Figure, list[Axes]]:
    """A panel of errors for each parameter, then one of failures. `vertical` curves run down."""
    scored = next(iter(curves.values()))[1]
    parameters, rates = scored["parameter"].to_numpy(), [name for name in RATES if name in scored]
    count = len(parameters) + len(rates)
    rows = -(-count // MOST_ACROSS)
    columns = -(-count // rows)
    figure = Figure(figsize=(2.7 * columns, 0.4 + (3.8 if vertical else 2.8) * rows))
    panels = list(figure.subplots(rows, columns, sharey=vertical).flat)
    while len(panels) > count:
        panels.pop().remove()
    value_axis = "x" if vertical else "y"

    def line(axes: Axes, at: Floats, values: xr.DataArray, **style: Any) -> None:
        finite = _finite(values)
        axes.plot(*((finite, at) if vertical else (at, finite)), **style)

    for index, (label, (at, part)) in enumerate(curves.items()):
        colour = COLOURS[index % len(COLOURS)]
        style = {"color": colour, "marker": MARKERS[index % len(MARKERS)], "ls": "-" * joined}
        for axes, parameter in zip(panels, parameters, strict=False):
            scores = part.sel(parameter=parameter)
            line(axes, at, scores["median_error"], label=label, **style)
            ends = (_finite(scores[f"median_error_{end}"]) for end in ("low", "high"))
            if joined:
                band = axes.fill_betweenx if vertical else axes.fill_between
                band(at, *ends, color=colour, alpha=0.2, linewidth=0)
            else:
                axes.vlines(at, *ends, color=colour, alpha=0.3, linewidth=9)
            if len(curves) == 1:
                tail = {"ls": ":"} if joined else {"ls": "", "marker": "_", "ms": 8}
                line(axes, at, scores["p90_error"], label="90th percentile", color=colour, **tail)
            what = "Absolute" if len(curves) == 1 else "Median absolute"
            axes.set(**{f"{value_axis}label": f"{what} error of {parameter_label(scores)}"})
        for axes, name in zip(panels[len(parameters) :], rates, strict=True):
            rate = part[name]  # less any parameter that the method never gives
            rate = rate.where(rate < 1).max("parameter").fillna(rate.max("parameter"))
            line(axes, at, 100 * rate, **style, clip_on=False)

    for axes, parameter in zip(panels, parameters, strict=False):
        chosen = [(at, part.sel(parameter=parameter)) for at, part in curves.values()]
        for name in (name for name in LEVELS if name in chosen[0][1]):
            levels = np.array([[at, _finite(part[name])] for at, part in chosen])
            if np.ptp(levels[:, 1]) == 0:
                rule = axes.axvline if vertical else axes.axhline
                rule(levels[0, 1, 0], color="0.25", **LEVELS[name])
                continue
            owners: dict[bytes, list[int]] = {}  # a level that several curves share is grey
            for index, level in enumerate(levels):
                owners.setdefault(level.tobytes(), []).append(index)
            for first, *rest in owners.values():
                colour = "0.25" if rest or len(chosen) == 1 else COLOURS[first % len(COLOURS)]
                line(axes, chosen[first][0], chosen[first][1][name], color=colour, **LEVELS[name])
        if any((drawn > 0).any() for drawn in _values(axes, vertical)):
            axes.set(**{f"{value_axis}scale": "log"})
            axis = axes.xaxis if vertical else axes.yaxis
            # A wild tail must not squeeze the medians.
            held = [_finite(part[x]) for _, part in chosen for x in ("median_error", "no_skill")]
            largest = np.fmax.reduce(np.ravel(held))
            low, high = axis.get_view_interval()
            axes.set(
                **{f"{value_axis}lim": (low, np.clip(np.nan_to_num(30 * largest), 2 * low, high))}
            )
            plain_log_ticks(axis)
    for axes, name in zip(panels[len(parameters) :], rates, strict=True):
        top = np.nanmax([1.0, *(1.05 * np.concatenate(_values(axes, vertical)))])
        axes.set(**{f"{value_axis}label": RATES[name], f"{value_axis}lim": (0, top)})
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
