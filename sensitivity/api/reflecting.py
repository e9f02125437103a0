"""Reflection coefficients and convolutional gathers of a user's model."""

from os import PathLike

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sensitivity.api.checks import (
    check_size,
    checked_azimuths,
    checked_list,
    checked_name,
    checked_number,
)
from sensitivity.api.labels import labelled
from sensitivity.errors import InputError, SettingError
from sensitivity.files.model import Layers, read_layers
from sensitivity.files.table import TableSource
from sensitivity.physics.gathers import REFLECTIVITY, incidence, interface_rpp, vertical_times
from sensitivity.physics.wavelets import Ricker, convolve
from sensitivity.runner.outputs import write_figure
from sensitivity.studies.amplitudes import check_ruger, load_wavelet
from sensitivity.studies.settings import Range


def reflect(
    model: TableSource, angles: ArrayLike, azimuths: ArrayLike = 0, *, method: str = "exact"
) -> xr.Dataset:
    """P-P reflection coefficients `rpp` and `rpp_imag`, along `interface`, `angle` and `azimuth`.

    `model` is a MODEL table with densities; interface n is the base of layer n. `angles` are phase
    angles of incidence in that layer, and `azimuths` those of the plane of incidence, in degrees.

    The `exact` coefficient is for any layers, fluids too. It is a ratio of displacements, positive
    at normal incidence where the impedance rises, and complex past a critical angle, for waves
    exp(iω(p·x − t)). `ruger` is Rüger's approximation; it refuses orthorhombic layers, and HTI
    neighbours whose axes differ. The attribute `notes` says where it is not to be trusted.

    >>> model = {"vp0": [2000, 3000], "vs0": [1000, 1500], "density": 2000}
    >>> reflect(model, angles=0).rpp.round(12).item()
    0.2
    """
    layers, method = _read(model, method, timed=False)
    angles, azimuths = checked_list(angles, "angles", 90, "degrees"), checked_azimuths(azimuths)
    check_size((len(layers.symmetry) - 1) * len(angles) * len(azimuths), "coefficients")
    return _coefficients(layers, method, angles[:, None], azimuths, angle=angles, azimuth=azimuths)


def gather(
    model: TableSource,
    angles: ArrayLike | None = None,
    azimuths: ArrayLike = 0,
    *,
    offsets: ArrayLike | None = None,
    wavelet: float | TableSource = 20,
    sample_interval: float = 0.002,
    method: str = "exact",
    figure: str | PathLike[str] | None = None,
) -> xr.Dataset:
    """A convolutional gather: `amplitude` along `angle` or `offset`, `azimuth` and `time`.

    Each interface gives its coefficient (see `reflect`) times the wavelet, flat at its vertical
    time `t0`. With `offsets` (m), exact rays give the `angle` at each interface. `wavelet` is the
    peak frequency (Hz) of a Ricker, or a table of time (s) and amplitude. `figure` is a png, pdf
    or svg file to plot the gather in.
    """
    if (angles is None) == (offsets is None):
        raise InputError("give either angles or offsets.")
    layers, method = _read(model, method, timed=True)
    step = checked_number("sample_interval", sample_interval, Range(1e-6, 0.1, note="s"))
    pulse, azimuths = load_wavelet(wavelet), checked_azimuths(azimuths)
    if isinstance(pulse, Ricker) and pulse.frequency * step > 0.2:
        raise SettingError("sample_interval", f"must be at most {0.2 / pulse.frequency:.2g} s.")
    if offsets is None:
        along, values = "angle", checked_list(angles, "angles", 90, "degrees")
    else:
        along, values = "offset", checked_list(offsets, "offsets", 1e7, "m")
    t0 = vertical_times(layers.thickness, layers.media)
    samples = int((t0[-1] + 2 * pulse.reach) / step) + 2
    check_size(len(values) * len(azimuths) * max(samples, len(t0)), "samples")

    dip, bearing = values[:, None], azimuths
    if offsets is not None:
        dip, bearing = incidence(layers.thickness, layers.media, dip, bearing)
    result = _coefficients(layers, method, dip, bearing, **{along: values}, azimuth=azimuths)
    time, dims = np.arange(samples, dtype=np.float64) * step, result["rpp"].dims
    rpp = (result["rpp"] + 1j * result["rpp_imag"]).to_numpy()
    traces = convolve(t0[:, None], rpp.reshape(len(t0), -1), pulse, time)
    data = {"amplitude": ((*dims[1:], "time"), traces.reshape(*rpp.shape[1:], -1))}
    data |= {"t0": (dims[:1], t0)} | ({} if offsets is None else {"angle": (dims, dip)})
    result = result.assign(labelled(data, time=time))
    if figure is not None:
        from sensitivity.report.wiggles import gather_figure  # loads matplotlib

        write_figure(figure, lambda: gather_figure(result, t0[0] - 2 * pulse.reach))
    return result


def _read(model: TableSource, method: str, timed: bool) -> tuple[Layers, str]:
    method, layers = (
        checked_name("method", method, REFLECTIVITY),
        read_layers(model, thickness=False),
    )
    layers.require_interfaces(timed)
    if method == "ruger":
        check_ruger(layers)
    return layers, method


def _coefficients(
    layers: Layers, method: str, dip: np.ndarray, bearing: np.ndarray, **coordinates: np.ndarray
) -> xr.Dataset:
    rpp, notes = interface_rpp(layers.media, dip, bearing, method), []
    if method == "ruger":
        exact = interface_rpp(layers.media, dip, bearing, "exact")
        worst = np.unravel_index(np.argmax(error := np.abs(rpp - exact)), rpp.shape)
        angle = np.broadcast_to(dip, rpp.shape)[worst]
        notes.append(
            f"The approximation is off by up to {error[worst]:.2g}, "
            f"at interface {worst[0] + 1} and {angle:.3g}°."
        )
        if (np.abs(exact.imag) > 1e-9).any():
            notes.append("Some angles are past a critical one, where it does not apply.")
    dims = "interface", *coordinates
    data = {"rpp": (dims, rpp.real), "rpp_imag": (dims, rpp.imag + 0.0)}
    result = labelled(data, interface=np.arange(len(rpp)) + 1, **coordinates)
    return result.assign_attrs(method=method, notes="\n".join(notes))
