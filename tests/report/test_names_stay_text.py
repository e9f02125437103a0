import csv
from io import StringIO

import pytest

import sensitivity
from sensitivity import InputError

NAMES = ["=1+1", r"$\bad{$", "<script>x</script>"]


def test_in_the_report_the_plots_and_the_tables(write, tmp_path):
    rows = "".join(f"@{name},{name},3000,1500,0.{n},-0.1\n" for n, name in enumerate(NAMES))
    rocks = write("$a_$.csv", "sample,lithology,vp0,vs0,epsilon,delta\n" + rows)
    settings = {"title": NAMES[2], "catalog": rocks, "sweep.lithology": NAMES, "layers": 2}
    ensemble = sensitivity.run({"study": "moveout"}, tmp_path, overrides=settings)
    sensitivity.catalog(rocks, figure=tmp_path / "rocks.svg")

    assert ensemble.lithology.values.tolist() == NAMES
    page = (tmp_path / "moveout/report.html").read_text("utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;x" in page
    assert NAMES[1] in (tmp_path / "rocks.svg").read_text("utf-8")
    summary = list(csv.DictReader(StringIO((tmp_path / "moveout/summary.csv").read_text("utf-8"))))
    assert {row["lithology"] for row in summary} == {"'=1+1", *NAMES[1:]}
    first = next(csv.DictReader(StringIO(ensemble.attrs["catalog_table"])))
    assert (first["sample"], first["delta"]) == ("'@=1+1", "-0.1")


def test_no_name_leads_out_of_the_output_folder(write, tmp_path):
    output = tmp_path / "deep" / "results"
    path = write("mine.yaml", "study: moveout\ntitle: ../../escaped\n")
    sensitivity.run(path, output, report=False)
    assert {file.parent for file in tmp_path.rglob("*.*")} == {tmp_path, output / "mine"}
    for config, name in [(write("...yaml", "study: moveout"), None), (path, "../escaped")]:
        with pytest.raises(InputError, match="cannot name a result folder"):
            sensitivity.run(config, output, name=name)
