"""Velocity analysis of a user's gather."""

from collections.abc import Iterator, Mapping
from os import PathLike

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sensitivity.api.checks import checked_list, checked_number
from sensitivity.api.gathers import load_gather
from sensitivity.api.labels import labelled
from sensitivity.errors import InputError
from sensitivity.estimation import semblance
from sensitivity.estimation.nmo import correct
from sensitivity.estimation.picking import FEWEST_TRACES, LEAST_RATIO, Event, pick_events
from sensitivity.physics.effective import far_offset_eta
from sensitivity.runner.outputs import write_figure
from sensitivity.studies.settings import Range

VELOCITIES, ETAS = np.geomspace(1300, 6500, 160), np.linspace(-0.1, 0.5, 25)
GAIN_WINDOW = 0.5  # s
MOST_TRIALS = 60_000_000  # times, velocities and η


def scan(
    gather: str | PathLike[str] | xr.Dataset | xr.DataArray,
    *,
    cdp: int | None = None,
    inline: int | None = None,
    crossline: int | None = None,
    header_bytes: Mapping[str, int] | None = None,
    velocities: ArrayLike | None = None,
    etas: ArrayLike | None = None,
    window: float = 0.04,
    stretch: float = 0.6,
    min_semblance: float = 0.3,
    correction_factor: float = 1.1,
    figure: str | PathLike[str] | None = None,
) -> xr.Dataset:
    """The reflections of a CMP gather that is not corrected for NMO, found by semblance.

    `gather` is a SEG-Y or SU file, or amplitudes along `offset` and `time`. `cdp`, or `inline` and
    `crossline`, choose from a file of several; `header_bytes` moves those words or `offset`.
    `window` (s) should be about one period. Samples that NMO would `stretch` by more are muted.
    The default `correction_factor` leaves the least bias in η at offsets near twice the depth.

    Along `reflector`: `t0`, the effective `vnmo` and `eta` with their `_std`, and `eta_far` from
    the farthest pick alone. η is NaN where the spread cannot tell it. `pick_time` holds the picks,
    and the whole result can go to `invert`. `semblance` is the scan, and `corrected` the gather
    after NMO. `figure` is a png, pdf or svg file for the panels. Read the attribute `notes`.
    """
    where = {"cdp": cdp, "inline": inline, "crossline": crossline}
    read = load_gather(gather, where, header_bytes)
    time, offset = read.time, read.offset
    if not offset.any():
        raise InputError(
            f"{read.origin}: has no offsets: all are 0. Name the header byte that holds them. "
            f"It has {read}."
        )
    if len(np.unique(np.abs(offset))) < 3 or len(offset) < FEWEST_TRACES or len(time) < 20:
        needs = f"{FEWEST_TRACES} traces at three offsets or more, with 20 samples"
        raise InputError(f"{read.origin}: a scan needs {needs}. It has {read}.")
    step = time[1] - time[0]
    trials = semblance.Trials(
        _grid(
            VELOCITIES if velocities is None else velocities,
            "velocities",
            Range(100, 20_000, note="m/s"),
        ),
        _grid(ETAS if etas is None else etas, "etas", Range(-0.4, 3)),
        checked_number("window", window, Range(3 * step, 1, note="s")),
        checked_number("stretch", stretch, Range(0, 100, open_low=True)),
        checked_number("correction_factor", correction_factor, Range(0, 10, open_low=True)),
    )
    least = checked_number("min_semblance", min_semblance, Range(0, 1))
    if (count := len(time) * len(trials.vnmo) * len(trials.eta)) > MOST_TRIALS:
        raise InputError(
            f"that is {count:,} trials, over {MOST_TRIALS:,}. Scan fewer velocities or η."
        )

    traces = semblance.balanced(read.amplitude, round(GAIN_WINDOW / step))
    panels = semblance.scan(traces, time, offset, trials)
    events, passed = pick_events(traces, time, offset, trials, panels, least)
    data = _event_data(events, offset)
    flat, (t0, vnmo, eta) = 0 * traces, (data[x][1] for x in ("t0", "vnmo", "eta"))
    if events:
        moveout = t0, vnmo, np.nan_to_num(eta)
        flat = correct(read.amplitude, time, offset, moveout, trials.stretch, trials.correction)
    data |= {
        "amplitude": (("offset", "time"), read.amplitude),
        "corrected": (("offset", "time"), flat),
    }
    data["semblance"] = (
        ("trial_vnmo", "trial_eta", "time"),
        panels.semblance * (panels.fold >= FEWEST_TRACES),
    )
    result = labelled(
        data,
        reflector=np.arange(len(events)) + 1,
        offset=offset,
        time=time,
        trial_vnmo=trials.vnmo,
        trial_eta=trials.eta,
    ).assign_attrs(notes="\n".join([*read.notes, *_notes(events, passed, offset, trials)]))
    if figure is not None:
        from sensitivity.report.scan_plot import scan_figure  # loads matplotlib

        shown = {
            x: result[x].copy(
                data=semblance.balanced(result[x].to_numpy(), round(GAIN_WINDOW / step))
            )
            for x in ("amplitude", "corrected")
        }
        write_figure(figure, lambda: scan_figure(result.assign(shown)))
    return result


def _grid(given: ArrayLike, name: str, allowed: Range) -> np.ndarray:
    values = np.unique(checked_list(given, name, 1e9, ""))
    for end in (values[0], values[-1]):
        checked_number(name, end, allowed)
    return values


def _event_data(
    events: list[Event], offset: np.ndarray
) -> dict[str, tuple[tuple[str, ...], np.ndarray]]:
    columns = {x: np.array([getattr(each, x) for each in events], float) for x in Event._fields}
    picks = columns.pop("time").reshape(len(events), len(offset))
    far = np.where(picks > 0, np.abs(offset), -1).argmax(axis=1)
    last = offset[far], picks[np.arange(len(events)), far]
    columns["eta_far"] = far_offset_eta(columns["t0"], columns["vnmo"], *last) + 0 * columns["eta"]
    columns["coherence"], columns["picks"] = columns.pop("semblance"), (picks > 0).sum(axis=1)
    data: dict[str, tuple[tuple[str, ...], np.ndarray]] = {
        x: (("reflector",), y) for x, y in columns.items()
    }
    return data | {"pick_time": (("reflector", "offset"), picks)}


def _notes(
    events: list[Event],
    passed: list[tuple[float, str]],
    offset: np.ndarray,
    trials: semblance.Trials,
) -> Iterator[str]:
    for cause in dict.fromkeys(cause for _, cause in passed):
        times = ", ".join(f"{t0:.2f}" for t0, own in passed if own == cause)
        yield f"Passed over {cause}: events at {times} s."
    if not events:
        yield (
            f"No reflection stands out, at offsets to {np.abs(offset).max():g} m. The gather must "
            "not be corrected for NMO. Try other velocities, another window or a lower semblance."
        )
    for cause, short in (("the spread is too short", True), ("the picks scatter too much", False)):
        numbers = [
            str(number)
            for number, event in enumerate(events, 1)
            if np.isnan(event.eta) and (event.offset_ratio < LEAST_RATIO) == short
        ]
        if numbers and len(trials.eta) > 1:
            which = f"Reflector{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
            limit = f", under {LEAST_RATIO} times the depth" * short
            yield f"{which}: {cause} for η{limit}. Vnmo is that of a hyperbola."
