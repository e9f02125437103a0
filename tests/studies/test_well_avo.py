import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from threadpoolctl import threadpool_limits

import sensitivity

STUDY = {"study": "well_avo", "realizations": 6, "model": {"layers": 6}}


@pytest.fixture
def well(tmp_path):
    rng, depth = np.random.default_rng(0), np.arange(1000, 1300, 0.5)
    shale = (np.sin(depth / 15) + rng.normal(size=len(depth)) > 0) * 1.0
    logs = {"depth": depth, "vp": 3600 - 900 * shale, "vs": 2100 - 900 * shale, "rho": 2400}
    pd.DataFrame(logs | {"gr": 20 + 100 * shale}).to_csv(tmp_path / "w.csv", index=False)
    return tmp_path / "w.csv"


@pytest.mark.parametrize(
    ("settings", "share"),
    # Near a critical angle, exact coefficients can trap the fit.
    [({"reflectivity": "ruger", "thickness": 250}, 1), ({"thickness": 20}, 0.9)],
)
def test_without_noise_the_joint_fit_recovers_the_rocks(run, settings, share):
    found = run(STUDY, realizations=20, **settings)
    for name in ("delta", "epsilon"):
        assert (abs(found[name] - found[f"{name}_true"]) < 1e-3).all("layer").mean() >= share


def test_with_noise_it_has_skill_and_honest_intervals(run):
    scores = sensitivity.summarize(run("well_avo", realizations=60, amplitude_noise=0.02, layers=7))
    delta = scores.sel(parameter="delta").drop_sel(layer=4).mean("layer")
    assert delta.median_error.sel({"method": "joint"}) < 0.6 * delta.no_skill[0]
    assert delta.median_error.sel({"method": "published"}) > delta.no_skill[0]
    assert delta.coverage.sel({"method": "joint"}) == pytest.approx(0.9, abs=0.06)


def test_a_sweep_cell_equals_its_own_run_on_a_users_logs(run, well):
    sweep = {"wavelet": [20, 40], "vs_error": [0, 0.02], "method": ["published", "joint"]}
    swept = run(STUDY, jobs=2, sweep=sweep, well=well, amplitude_noise=0.02)
    cell = {name: values[-1] for name, values in sweep.items()}
    for name, alone in run(STUDY, well=well, amplitude_noise=0.02, **cell).items():
        assert_array_equal(swept.sel(cell)[name], alone, name)
    assert (swept.delta_true == 0).all("realization").sum() == 1


def test_many_beds_give_the_same_bits_however_blas_is_set(run):
    found = []
    for threads in (1, 2):
        with threadpool_limits(threads):
            found.append(run(STUDY, layers=40, realizations=1, amplitude_noise=0.02).epsilon)
    assert_array_equal(*found)


def test_the_moveout_study_takes_a_wells_backus_averages(run, well):
    given = {"well": well, "overburden_vp0": 2200, "method": "exact", "realizations": 1}
    found = run(sweep={"layers": [1, 3]}, max_offset=2500, **given).squeeze()
    assert_allclose(found.thickness_true.sel(layers=1)[:2], [1000, 299.5])
    assert found.epsilon_true.sel(layers=1, layer=2) > 0.03  # from fine layering alone
    assert_allclose(found.epsilon, found.epsilon_true, atol=0.01)


@pytest.mark.parametrize("study", ["moveout", "well_avo"])
def test_a_study_says_what_it_assumed_of_a_well(run, well, capsys, study):
    assert "notes" not in run({"study": study}, well=well, realizations=1).attrs
    pd.read_csv(well).drop(columns="vs").to_csv(well, index=False)
    found = run({"study": study}, well=well, realizations=2)
    designed = sensitivity.design(
        {"study": study, "realizations": 2, "model": {"well": well, "layers": 3}},
        "rays" if study == "moveout" else "max_angle",
        within=10,
    )
    for text in (
        capsys.readouterr().err,
        found.notes,
        sensitivity.show(found).html,
        designed.notes,
    ):
        assert "w.csv: 100% of Vs comes from the mudrock line" in text


def test_the_table_that_logs_prints_serves_as_the_well(run, well, tmp_path):
    sensitivity.logs(well).to_dataframe().to_csv(printed := tmp_path / "printed.csv")
    assert_allclose(*(run(well=each, layers=3).epsilon_true for each in (well, printed)))


def test_the_settings_of_a_well_can_be_swept_in_the_moveout_study(run, well, write):
    other = write("other.csv", well.read_text().replace("2400", "2500").replace("2700", "2800"))
    paths = [str(write(f"{dip}.txt", f"0 0 0\n2000 {dip} 0")) for dip in (0, 30)]
    sweep = {"well": [str(well), str(other)], "path": paths, "overburden_vp0": [2000, 2500]}
    cell = {name: values[-1] for name, values in sweep.items()}
    shared = {"layers": 2, "realizations": 2}
    swept = run(sweep=sweep, **shared).sel(cell)
    for name, alone in run(**cell, **shared).items():
        assert_array_equal(swept[name], alone, name)
