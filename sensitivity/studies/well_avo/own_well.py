"""Both estimators, applied to a user's tied gather and logs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sensitivity.compiled import Floats
from sensitivity.errors import SettingError
from sensitivity.estimation.blocking import cuts
from sensitivity.estimation.normalization import FEWEST_EVENTS, Normalized, major_events, normalize
from sensitivity.estimation.waveform_fit import NARROWEST, WaveformEstimator, Waveforms
from sensitivity.estimation.well_amplitudes import AngleGather, Beds, three_terms
from sensitivity.estimation.well_tie import Tie
from sensitivity.physics.rock_physics import interval_means, shaliness
from sensitivity.physics.wavelets import convolve
from sensitivity.studies.well_avo.tying import Timing, beds_between
from sensitivity.studies.wells import Well

MOST_BEDS, THINNEST = 60, 0.25  # the second is a share of the wavelet's period
GOOD_TIE, BETTER_TIE = 0.7, 0.1
LEAST_ANGLES = {"δ": 25, "ε": 35}  # degrees
TERMS = ["intercept", "gradient", "curvature"]
Data = dict[str, tuple[Any, Any]]


class Extraction:
    """`timing` includes the tie's shift, and `sand` is a measured depth."""

    def __init__(
        self, well: Well, timing: Timing, gather: AngleGather, fine: Beds, sand: float | None
    ) -> None:
        self.well, self.timing, self.gather, self.fine = well, timing, gather, fine
        self.edges = edges = timing.time[-len(well.edges) :]
        frequency = np.linspace(0, 0.5 / (gather.time[1] - gather.time[0]), 500)
        period = 1 / max(frequency[np.abs(gather.wavelet.spectrum(frequency)).argmax()], 2)
        values = np.log(np.array(fine[1:]))
        self.beds = beds_between(
            well, edges, fine.edges[cuts(values, fine.edges, THINNEST * period, MOST_BEDS)]
        )
        if len(self.beds.vp) < 2:
            raise SettingError("well", f"{well.origin}: its logs are too even to reflect.")
        self.gamma_ray = well.gamma_ray(np.interp(self.beds.edges, timing.time, timing.depth))
        self.sand, self.shaliness = self._sand(sand), shaliness(self.gamma_ray)

    def _sand(self, depth: float | None) -> Any:
        """The bed at that depth, or else the cleanest that the gather reaches."""
        measured, bounds, time = self.well.logs.index, self.beds.edges, self.gather.time
        if depth is not None:
            if not measured[0] <= depth <= measured[-1]:
                raise SettingError(
                    "sand", f"must be logged: {measured[0]:g} to {measured[-1]:g} m."
                )
            return self._bed_at(np.interp(depth, measured, (self.edges[1:] + self.edges[:-1]) / 2))
        ray = self.gamma_ray.copy()
        ray[(bounds[1:] < time[0]) | (bounds[:-1] > time[-1])] = np.nan
        if np.isnan(ray).all():
            raise SettingError(
                "sand", f"{self.well.origin} has no gamma ray. Give the depth of a clean sand."
            )
        return int(np.nanargmin(ray))

    def _bed_at(self, time: Any) -> Any:
        return np.searchsorted(self.beds.edges[1:-1], time)

    @property
    def sand_time(self) -> float:
        return float(self.beds.edges[self.sand : self.sand + 2].mean())

    def fit(self, estimator: WaveformEstimator) -> Waveforms:
        return estimator(self.gather, self.beds, self.sand, self.shaliness, self.fine)

    def normalize(self, events: Floats | None, smoothing: str) -> Normalized | None:
        """None where too few events stand out."""
        start, end = self.gather.time[[0, -1]]
        times = major_events(self.gather, self.fine) if events is None else np.unique(events)
        inside = times[(times >= start) & (times <= end)]
        if events is not None and len(inside) < max(len(times), FEWEST_EVENTS):
            raise SettingError(
                "events", f"give {FEWEST_EVENTS} or more, from {start:.3f} to {end:.3f} s."
            )
        return (
            normalize(self.gather, self.fine, inside, smoothing)
            if len(inside) >= FEWEST_EVENTS
            else None
        )

    def data(
        self, fitted: Waveforms, lin: Normalized | None, method: str, reflectivity: str
    ) -> tuple[Data, dict[str, Any]]:
        """The variables and coordinates of the result. `method` decides which is called δ."""
        time, angle, bed = self.gather.time, self.gather.angle, self._bed_at(self.gather.time)
        step, middles = time[1] - time[0], (self.edges[1:] + self.edges[:-1]) / 2
        published = lin.layers(time, self.sand_time) if lin else np.full((2, len(time)), np.nan)
        joint = np.array([fitted.delta, fitted.epsilon, fitted.delta_std, fitted.epsilon_std])[
            :, bed
        ]
        own = joint if fitted.converged else np.nan * joint
        gains = fitted.gain * (1 + fitted.angle_gain * three_terms(angle)[:, 1:2])
        isotropic = self.gather.isotropic(self.fine, reflectivity)
        anisotropic = fitted.synthetic / gains
        if method == "published" and lin:
            own = np.vstack([published, np.nan * published])
            added = three_terms(angle)[:, 1:] @ lin.jumps / 2
            anisotropic = isotropic + convolve(
                lin.event[:, None], added.T, self.gather.wavelet, time
            )

        columns = {"depth": np.interp(time, middles, self.well.logs.index)}
        columns |= dict(zip(("delta", "epsilon", "delta_std", "epsilon_std"), own, strict=True))
        columns |= {"delta_published": published[0], "epsilon_published": published[1]}
        cells = (np.append(time, time[-1] + step) - step / 2).clip(self.edges[0], self.edges[-1])
        columns |= {"tvd": np.interp(time, self.timing.time, self.timing.depth), "bed": bed + 1}
        columns["gamma_ray"] = self.well.gamma_ray(
            np.interp(cells, self.timing.time, self.timing.depth)
        )
        columns |= {
            x: interval_means(self.well.curves(x)[0], self.edges, cells)
            for x in ("vp", "vs", "density")
        }
        data: Data = {
            name: ("time", values) for name, values in (columns | {"gain": fitted.gain}).items()
        }
        gathers = {
            "seismic": self.gather.amplitude / gains,
            "isotropic": isotropic,
            "anisotropic": anisotropic,
        }
        data |= {name: (("angle", "time"), values) for name, values in gathers.items()}

        lag = np.linspace(-1, 1, 201) * self.gather.wavelet.reach
        data["wavelet"] = (
            "lag",
            convolve(np.zeros((1, 1)), np.ones((1, 1)), self.gather.wavelet, lag)[0],
        )
        coordinates = {"time": time, "angle": angle, "lag": lag}
        if lin:
            terms = {
                "terms_seismic": lin.seismic,
                "terms_synthetic": lin.synthetic,
                "normalization": lin.smooth,
            }
            data |= {name: (("term", "event"), values) for name, values in terms.items()}
            data["picked"] = ("angle", "event"), lin.picked
            return data, coordinates | {"event": lin.event, "term": TERMS}
        return data, coordinates

    def notes(
        self, found: Tie, best: Tie, reach: float, fitted: Waveforms, prior_std: Floats
    ) -> Iterator[str]:
        turn = f", and the data turned by {found.phase:.0f}°" * (abs(found.phase) >= 0.5)
        yield (
            f"The tie has a correlation of {found.correlation:.2f}, with the logs delayed by "
            f"{1e3 * found.shift:z.1f} ms{turn}."
        )
        depth = np.interp(
            self.sand_time, (self.edges[1:] + self.edges[:-1]) / 2, self.well.logs.index
        )
        yield f"δ and ε are taken as 0 in the bed at {depth:.0f} m."
        if found.correlation < GOOD_TIE:
            yield f"Warning: a tie under {GOOD_TIE} cannot support the result."
        if abs(found.shift) > 0.98 * reach > 0:
            yield "Warning: the shift is the greatest allowed, so the best tie may lie beyond it."
        if best.correlation > found.correlation + BETTER_TIE:
            yield (
                f"Warning: turning the data's phase by {best.phase:.0f}° would tie at "
                f"{best.correlation:.2f}. Near 180°, the polarity is reversed."
            )
        low, high = self.gather.angle[[0, -1]]
        if short := [
            name for name, least in LEAST_ANGLES.items() if high < least or high - low < least - 10
        ]:
            yield (
                f"Warning: angles of {low:.0f}° to {high:.0f}° cannot support {' or '.join(short)}."
            )
        if fitted.gain.min() <= 0:
            yield ("Warning: the gain is not positive, so the logs do not explain the gather.")
        if not fitted.converged:
            yield "Warning: the waveform fit did not converge."
        for name, std, usual in zip(
            "εδ", (fitted.epsilon_std, fitted.delta_std), prior_std, strict=True
        ):
            if (
                vague := (std**2 > (usual * self.shaliness.clip(min=NARROWEST)) ** 2 / 2).mean()
            ) > 0:
                yield (
                    "Warning: " * bool(vague > 0.5)
                    + (
                        f"{name} owes more to the prior than to the gather in {vague:.0%} of the "
                        "beds."
                    )
                )
