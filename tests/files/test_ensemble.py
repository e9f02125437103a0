import pytest
import xarray as xr

from sensitivity import InputError
from sensitivity.files.ensemble import open_ensemble


@pytest.mark.parametrize(
    ("attributes", "message"),
    [({}, "is not an ensemble"), ({"format_version": 99, "config": ""}, "version 99.*Upgrade")],
)
def test_a_file_that_is_foreign_or_too_new(tmp_path, attributes, message):
    xr.Dataset(attrs=attributes).to_netcdf(tmp_path / "ensemble.nc")
    with pytest.raises(InputError, match=message):
        open_ensemble(tmp_path)


def test_a_file_that_is_missing_or_damaged(tmp_path, write):
    with pytest.raises(InputError, match="no such file"):
        open_ensemble(tmp_path)
    with pytest.raises(InputError, match="damaged"):
        open_ensemble(write("ensemble.nc", "text"))
