"""Coherence along trial moveout curves (Taner and Koehler 1969; Alkhalifah 1997)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from sensitivity.compiled import Floats, kernel
from sensitivity.estimation.nmo import live_time

# The share of the gather's mean power added to every sample's, so that silence is not coherent.
QUIET = 1e-3
STRIDE = 32


class Trials(NamedTuple):
    vnmo: Floats
    eta: Floats
    window: float  # s
    stretch: float
    correction: float


class Panels(NamedTuple):
    """Each (Vnmo, η, t0)."""

    semblance: NDArray[np.float32]
    power: NDArray[np.float32]  # of the stack, summed over the window, and over the fold
    fold: NDArray[np.float32]


def balanced(traces: Floats, samples: int) -> Floats:
    """With a gain that evens out the power over windows of so many samples."""
    power = uniform_filter1d(traces**2, samples, mode="reflect").clip(min=0)
    floor = 0.01 * np.mean(traces**2, axis=1, keepdims=True)  # keeps silence silent
    return np.asarray(traces / np.sqrt(power + floor + 1e-300))


def scan(traces: Floats, time: Floats, offset: Floats, trials: Trials) -> Panels:
    panels = Panels(*np.empty((3, len(trials.vnmo), len(trials.eta), len(time)), np.float32))
    # Each sample with the rise to the next, behind a dead one.
    table = np.zeros((len(traces), len(time) + 1, 2))
    table[:, 1:, 0], table[:, 1:-1, 1] = traces, np.diff(traces)
    half = round(trials.window / 2 / (time[1] - time[0]))
    fill_panels(table, time, offset**2, trials, half, QUIET * np.mean(traces**2), panels)
    return panels


@kernel
def fill_panels(
    table: Floats,
    time: Floats,
    offset2: Floats,
    trials: Trials,
    half: int,
    quiet: float,
    out: Panels,
) -> None:
    """Places are found in a loop of their own, which vectorizes."""
    count, start, rate = len(time), time[0], 1 / (time[1] - time[0])
    index, part = np.empty(count, np.uint32), np.empty(count)
    total, square, fold = np.empty(count), np.empty(count), np.empty(count)
    value, rise = np.empty(count), np.empty(count)
    above, below = np.zeros(count + 1), np.zeros(count + 1)
    correction, stretch = trials.correction, trials.stretch
    for v, vnmo in enumerate(trials.vnmo):
        for e, eta in enumerate(trials.eta):
            total[:] = square[:] = fold[:] = 0
            slowness2, ratio = 1 / vnmo**2, 1 + 2 * eta
            for j, x2 in enumerate(offset2):
                first = 0  # the mute above it is passed over in strides
                while first + STRIDE < count and not (
                    live_time(x2, time[first + STRIDE], slowness2, ratio, correction, stretch) > 0
                ):
                    first += STRIDE
                for k in range(np.uintp(first), np.uintp(count)):
                    found = live_time(x2, time[k], slowness2, ratio, correction, stretch)
                    at = (found - start) * rate + 1
                    live = (found > 0) & (at >= 1) & (at <= count)
                    at = at if live else 0.0
                    index[k], part[k] = np.int32(at), at - np.floor(at)
                    fold[k] += live
                trace = table[j]
                for k in range(np.uintp(first), np.uintp(count)):
                    value[k], rise[k] = trace[index[k], 0], trace[index[k], 1]
                for k in range(np.uintp(first), np.uintp(count)):
                    sampled = value[k] + part[k] * rise[k]
                    total[k] += sampled
                    square[k] += sampled * sampled
            for k in range(count):
                above[k + 1] = above[k] + total[k] ** 2 / max(fold[k], 1)
                below[k + 1] = below[k] + square[k] + quiet * max(fold[k], 1)
            for k in range(count):
                first, last = max(k - half, 0), min(k + half + 1, count)
                power = above[last] - above[first]
                out.semblance[v, e, k] = power / (below[last] - below[first])
                out.power[v, e, k], out.fold[v, e, k] = power, fold[k]
