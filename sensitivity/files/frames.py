"""Tables that are given as pandas or xarray objects."""

import pandas as pd
import xarray as xr


def as_frame(source: pd.DataFrame | xr.Dataset) -> pd.DataFrame:
    """With coordinates and named indexes as columns, and any stated units in the headings."""
    if isinstance(source, pd.DataFrame):
        levels = [name for name in source.index.names if name and name not in source.columns]
        return source.reset_index(levels) if levels else source
    table = source.to_dataframe().reset_index()
    bare = [name for name in source.dims if name not in source.coords]  # numbered from 0
    units = {name: each.attrs.get("units", "1") for name, each in source.variables.items()}
    headings = {name: f"{name} ({unit})" for name, unit in units.items() if unit != "1"}
    return table.drop(columns=bare).rename(columns=headings)
