import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sensitivity import InputError
from sensitivity.files.model import read_model

CLEAN = "thickness,vp0,vs0,epsilon,delta\n120,1875,826,0.225,0.1\n300.5,3368,1829,0,-0.035\n"
LAYERS = [[120, 1875, 826, 0.225, 0.1], [300.5, 3368, 1829, 0, -0.035]]
FORMS = {
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": CLEAN.replace(",", "    "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "title": "My model, 2 layers\n# vp0 from the log\n\n" + CLEAN,
    "commented header": "# " + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "aliases": CLEAN.replace("thickness,vp0,vs0,epsilon,delta", "H, Vp, VS0, ε, Delta"),
    "unicode minus": CLEAN.replace("-", "−"),
    "blank anisotropy": CLEAN.replace(",0,", ",,"),
    "other columns": CLEAN.replace("\n", ",remark\n"),
    "units": "thickness_km,Vp0 (km/s),Vs0 [m/s],eps (%),delta\n"
    ".12,1.875,826,22.5,.1\n.3005,3.368,1829,0,-.035",
}


@pytest.mark.parametrize("form", FORMS)
def test_an_odd_form_gives_the_clean_result(write, form):
    assert_allclose(np.hstack(read_model(write("m.csv", FORMS[form]))), LAYERS, rtol=1e-15)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(write, encoding):
    assert np.hstack(read_model(write("m.csv", "Modèle\n" + CLEAN, encoding))).tolist() == LAYERS


def test_a_data_frame(write):
    assert np.hstack(read_model(pd.read_csv(write("m.csv", CLEAN)))).tolist() == LAYERS


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1875", "1.875", r"line 2: vp0 = 1.875 m/s .* 'vp0 \(km/s\)'"),
        ("3368", "fast", "line 3: vp0: 'fast' is not a number"),
        ("3368", "", "line 3: vp0 is blank"),
        ("120", "-120", "line 2: thickness = -120 m is outside"),
        ("1829", "3400", "line 3: vs0 = 3400 m/s must be below"),
        ("0.225", "0,225", "line 2: 6 cells under 5 headings"),
        ("vs0", "shear", "no column vs0"),
        ("epsilon", "epsilom", "Did you mean 'epsilon'"),
        ("vp0", "vp0 (knots)", "unknown unit"),
        ("epsilon", "vp", "both mean vp0"),
        ("epsilon", "gradient", "line 2: gradient must be blank or 0"),
        (CLEAN, "", "no line names the columns"),
        (CLEAN, "thickness,vp0,vs0", "no rows"),
        (CLEAN, "thickness;vp0;vs0\n1,200;3000;1500", "line 2.*decimal or a thousands comma"),
    ],
)
def test_a_bad_table_is_refused_by_place_and_cause(write, old, new, message):
    with pytest.raises(InputError, match=f"m.csv.*{message}"):
        read_model(write("m.csv", CLEAN.replace(old, new)))
