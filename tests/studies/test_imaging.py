import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sensitivity
from sensitivity import invert, trace
from sensitivity.studies.imaging.simulation import Outcome

IMAGING = {"study": "imaging", "realizations": 8}


def test_ignoring_gradients_overestimates_epsilon(run):
    base = run("compaction", dip=0).sel(layer=3).squeeze()
    honoured, ignored = (base.sel(migration=f"{x}_gradients") for x in ("with", "without"))
    assert_allclose([honoured.epsilon, honoured.delta], [0.16, 0.08], atol=0.01)
    assert ignored.epsilon > 0.18
    # The isotropic image is too deep by √(1 + 2δ), and all the others tie the well.
    assert_allclose(base.depth[0] - 1800, 1700 * np.sqrt(1 + 2 * honoured.delta), rtol=1e-4)
    assert_allclose(base.depth[1:], 3500, atol=0.2)


def test_a_stretch_is_an_elliptical_migration_and_moves_nothing_sideways(run):
    found = run(
        IMAGING, dip=50, top_error=10, sweep={"migration": ["isotropic", "stretched", "delta_only"]}
    )
    assert_allclose(found.depth[1], found.depth[2], atol=0.01)
    assert_allclose(found.position[0], found.position[2], atol=0.01)
    assert found.position.sel(layer=3).min() > 50


def test_what_cannot_be_imaged_is_a_status(run):
    assert (
        run(IMAGING, dip=80, image_offset=6000).status[:, 2] == Outcome.DIP_IS_NOT_RECORDED
    ).all()
    lost = run(IMAGING, top_error=5000, realizations=30)
    assert (lost.status == Outcome.NO_MODEL_FITS).any()
    assert_array_equal(lost.depth.isnull(), lost.status > 0)


def test_a_sweep_cell_equals_its_own_run(run):
    sweep = {"dip": [0, 40], "gradient_error": [0, 0.1], "top_error": [0, 5]}
    swept = run(IMAGING, jobs=2, sweep=sweep, time_error=0.002)
    cell = {name: values[-1] for name, values in sweep.items()}
    for name, alone in run(IMAGING, time_error=0.002, **cell).items():
        assert_array_equal(swept.sel(cell)[name], alone, name)


def test_the_figures(tmp_path):
    sensitivity.run("compaction", tmp_path, overrides={"migration": "stretched"})
    drawn = {path.stem for path in (tmp_path / "compaction").glob("*.png")}
    assert drawn == {"mispositioning", "gathers", "image_gathers", "sections"}


@pytest.mark.parametrize("spread", [{"max_offset": 6000}, {"max_phase_angle": 15}])
def test_the_moveout_study_honours_or_ignores_gradients(run, spread):
    fixed = {"table": "north_sea", "method": "exact", "vs_ratio": 0.5, "realizations": 1}
    found = run(sweep={"gradients": ["ignored", "known"]}, **fixed, **spread).squeeze()
    assert_allclose([found.epsilon[1], found.delta[1]], [[0, 0, 0.16], [0, 0, 0.08]], atol=1e-6)
    assert found.epsilon[0, 2] > 0.175


def test_a_law_can_allow_for_swept_gradients(run):
    rocks = {"layers": 2, "thickness": 600, "max_offset_ratio": 0.05, "realizations": 20}
    found = run(
        sweep={"gradient": [0, 2], "gradients": ["ignored", "known"]}, store="bound", **rocks
    )
    errors = abs(found.delta - found.delta_true).max(["realization", "layer"])
    assert errors.sel(gradient=2, gradients="ignored") > 0.004
    assert errors.sel(gradients="known").max() < 1e-4
    assert_allclose(found.vnmo.sel(gradients="known"), found.vnmo_true, rtol=1e-4)
    assert_array_equal(found.delta.sel(gradient=0, gradients="known"), run(**rocks).delta)


def test_a_users_log_may_have_gradients():
    log = {"vp0": [1480, 1750, 2700], "gradient": [0, 0.5, 0.9]}
    found = invert(trace("north_sea", range(0, 3001, 100)), log, method="exact", vs_ratio=0.5)
    assert_allclose([found.epsilon, found.delta], [[0, 0, 0.16], [0, 0, 0.08]], atol=0.001)
