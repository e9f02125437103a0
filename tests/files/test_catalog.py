import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sensitivity
from sensitivity import InputError
from sensitivity.files.bundled import bundled_folder

RAW = pd.read_csv(bundled_folder("lab_catalog") / "measurements.csv")


@pytest.mark.parametrize(("name", "rows"), [("yan2016", 213), ("thomsen1986", 58), ("all", 284)])
def test_the_selections(name, rows):
    rocks = sensitivity.catalog(name)
    assert rocks.sizes["row"] == rows
    assert_allclose(rocks.delta, RAW.delta[rocks.row.values - 1])


def test_filters_against_pandas():
    rocks = sensitivity.catalog(
        "all",
        source=["wang2002", "thomsen1986"],
        lithology="Shale",
        kind="lab_rock",
        quality="good",
        ranges={"epsilon": (0.1, None), "vp0": (2000, 4000)},
    )
    expected = RAW.query(
        "source in ['wang2002', 'thomsen1986'] and lithology == 'shale' and kind == 'lab_rock'"
        " and quality == 'good' and epsilon >= 0.1 and 2000 <= vp0 <= 4000"
    )
    assert 5 < len(expected) < 100
    assert (rocks.row - 1).values.tolist() == expected.index.tolist()


def test_the_stiffnesses_of_greenhorn_shale(write, data):
    path = write("rocks.csv", "c11,c33,c13,c44,c66,density\n14.47,9.57,4.51,2.28,3.42,1000\n")
    rock, expected = sensitivity.catalog(path), pd.read_csv(data / "greenhorn_model.csv")
    for name in ("vp0", "vs0", "epsilon", "delta"):
        assert_allclose(rock[name], expected[name], rtol=1e-4)
    assert rock.gamma.item() == pytest.approx(0.25)


def test_all_unphysical_rows_are_refused_at_once(write):
    text = "vp0,vs0,epsilon,delta\n3000,3500,0,0\n3000,1500,0,0\n\n3000,1500,0,-0.45\n"
    with pytest.raises(InputError, match=r"line 2: vs0.*below vp0.*\n.*line 5: .*no real c13"):
        sensitivity.catalog(write("rocks.csv", text))


def test_unstable_stiffnesses_are_refused(write):
    with pytest.raises(InputError, match="line 2: the medium is unstable"):
        sensitivity.catalog(write("rocks.csv", "c11,c33,c13,c55,rho\n30,20,26,5,2400\n"))
