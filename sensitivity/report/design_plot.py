"""The share of cases that meet a target, against the setting that a design varies."""

from itertools import cycle

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from sensitivity.report.design_text import design_cells, target_label
from sensitivity.report.selection import setting_label, value_label
from sensitivity.report.style import COLOURS, MARKERS, plain_log_ticks


def design_figure(result: xr.Dataset) -> Figure:
    """Of a dataset from `design`."""
    setting, cells = result["value"], list(design_cells(result))
    figure = Figure(figsize=(6.5, 3.8 + 0.17 * len(cells)))
    axes = figure.subplots()
    for (label, part), colour, marker in zip(cells, cycle(COLOURS), cycle(MARKERS)):
        never = part["outcome"] == "never"
        answer = "no value does" if never else value_label(setting, part["value"].item())
        label = f"{label or setting_label(setting)}: {answer}"
        values = part["trial_value"].to_numpy()
        axes.plot(values, 100 * part["trial_share"], color=colour, marker=marker, label=label)
        if part["outcome"] == "found":
            low = np.nan_to_num(part["value_low"].item(), nan=values.min())
            high = np.nan_to_num(part["value_high"].item(), nan=values.max())
            axes.axvspan(low, high, color=colour, alpha=0.2, linewidth=0)
            axes.axvline(part["value"].item(), color=colour, linewidth=0.8)
    target = "Target; bands are 95% sampling intervals"
    axes.axhline(100 * result.attrs["share"], color="0.25", ls="--", linewidth=1, label=target)
    if result["trial_value"].min() > 0:
        axes.set_xscale("log")
        plain_log_ticks(axes.xaxis)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: value_label(setting, x)))
    axes.set(xlabel=setting_label(setting), ylabel="Cases that meet it (%)", ylim=(0, 102))
    axes.set_title(f"Target: {target_label(result)}")
    axes.grid()
    figure.legend(loc="outside lower center")
    return figure
