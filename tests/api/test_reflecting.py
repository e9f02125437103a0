import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import hilbert

from sensitivity import InputError, gather, reflect

HARD = {"thickness": [1003, None], "vp0": [2000, 3000], "vs0": [1000, 1700], "density": 2200}
HEAD = "vp0,vs0,density,epsilon,delta,epsilon_v,delta_v,gamma,azimuth\n"


def ricker(time, frequency=20):
    square = (np.pi * frequency * time) ** 2
    return (1 - 2 * square) * np.exp(-square)


def test_a_table_gives_the_reference_values(data):
    reference = pd.read_csv(data / "hti_reflectivity.csv").query("model == 'hti3'")
    found = reflect("canhaco2019_3", range(0, 41, 5), [30, 60, 90, 120]).sel(interface=1)
    expected = reference.pivot(index="angle_deg", columns="azimuth_deg", values="rpp_exact")
    assert_allclose(found.rpp, expected, atol=1e-7)


def test_each_row_has_its_own_symmetry(write):
    mixed = write("m.csv", HEAD + "2000,900,2200,0.2,0.1,,,0.1,\n2400,1300,2300,,,,,0.1,70")
    as_orthorhombic = {
        **{"vp0": [2000, 2400], "vs0": [900, 1300 / 1.2**0.5], "density": [2200, 2300]},
        **{"epsilon1": [0.2, 0], "epsilon2": [0.2, 0], "delta1": [0.1, 0], "delta2": [0.1, 0]},
        **{"gamma1": [0.1, 0], "gamma2": [0.1, (1 / 1.2 - 1) / 2], "azimuth": [0, 70]},
    }
    found, same = (reflect(model, [20, 87], [0, 50]) for model in (mixed, as_orthorhombic))
    assert_allclose(found.to_dataarray(), same.to_dataarray(), atol=1e-12)


@pytest.mark.parametrize(
    ("rows", "method", "message"),
    [
        ("2400,1300,2300,,,,,0.1,70\n2600,1300,2300,,,,,0.1,80", "ruger", "line 4: .*axes differ"),
        ("2400,1300,2300,0.1,,-0.1,,,", "exact", "line 3: could be VTI or HTI"),
        ("2400,1300,2300,0,0,0,0,0.1,0", "exact", "line 3: could be VTI or HTI"),
        ("1500,0,1000,0.1,,,,,", "exact", "line 3: a fluid"),
        ("2400,1300,2300,,,,-0.45,,", "exact", "line 3: a delta is too negative"),
        ("2400,1300,,,,,,,", "exact", "line 3: density is blank"),
        ("2400,1300,2.3,,,,,,", "exact", r"line 3: .*density \(g/cc\)"),
        ("", "exact", "two layers or more"),
    ],
)
def test_a_bad_model_is_refused(write, rows, method, message):
    with pytest.raises(InputError, match=message):
        reflect(write("m.csv", f"{HEAD}2000,900,2200,,,,,,\n{rows}"), 10, method=method)


def test_the_approximation_says_how_far_off_it_is():
    near, far = (reflect(HARD, angle, method="ruger") for angle in (20, 50))
    assert f"{abs(near.rpp - reflect(HARD, 20).rpp).item():.2g}" in near.notes
    assert "critical" in far.notes
    assert "critical" not in near.notes


def test_a_trace_is_the_wavelet_scaled_and_turned():
    found = gather(HARD, [10, 60]).isel(azimuth=0, interface=0)
    assert found.t0 == pytest.approx(1.003)  # between samples
    time = np.arange(4000) * 0.002
    analytic = hilbert(ricker(time - 1.003))[: found.sizes["time"]]  # which goes as exp(+iωt)
    expected = np.outer(found.rpp - 1j * found.rpp_imag, analytic).real
    assert_allclose(found.amplitude, expected, atol=1e-5)


def test_a_wavelet_of_any_sampling_equals_its_ricker():
    time = np.arange(-90, 120, 3) / 1000
    own = gather("canhaco2019_1", 30, wavelet={"time": time, "amplitude": ricker(time)})
    expected = gather("canhaco2019_1", 30).amplitude
    assert_allclose(own.amplitude.sel(time=expected.time, method="nearest"), expected, atol=1e-8)
    with pytest.raises(InputError, match="row 4: the times must be equally spaced"):
        gather(HARD, 0, wavelet={"time": [0, 0.01, 0.02, 0.05], "amplitude": 1})


def test_offsets_become_angles_by_snells_law():
    found = gather("canhaco2019_3", offsets=[-900, 2000], azimuths=120)  # the isotropy plane
    top, base = np.radians(found.angle.isel(azimuth=0).values)
    assert_allclose(2400 * np.tan(top), [900, 2000])
    above = np.arcsin(np.sin(base) * 2260 / 2500)
    assert_allclose(2400 * np.tan(above) + 300 * np.tan(base), [900, 2000])
    expected = reflect("canhaco2019_3", np.degrees(base), 120).rpp.sel(interface=2)
    assert_allclose(found.rpp.sel(interface=2), expected, atol=1e-12)
