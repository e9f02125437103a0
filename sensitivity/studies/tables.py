"""The tables that an experiment has read, kept as text in its ensemble."""

from collections.abc import Mapping
from io import StringIO
from typing import Any

import pandas as pd

from sensitivity.files.csv_output import csv_text
from sensitivity.files.model import Layers, read_layers


def model_table(models: Mapping[str, Layers]) -> dict[str, str]:
    """The attribute that holds them, if there are any."""
    if not models:
        return {}
    joined = pd.concat({name: layers.frame() for name, layers in models.items()}, names=["table"])
    return {"model_table": csv_text(joined.reset_index("table"))}


def catalog_table(catalogs: Mapping[str, pd.DataFrame]) -> str:
    return csv_text(pd.concat(catalogs, names=["catalog"]).reset_index())


def stored_table(text: str) -> pd.DataFrame:
    return pd.read_csv(StringIO(text), converters={"table": str})


def stored_model(attributes: Mapping[str, Any], name: str) -> Layers:
    table = stored_table(attributes["model_table"])
    rows = table[table.pop("table").isin([name, f"'{name}"])]
    return read_layers(rows.dropna(axis="columns", how="all"), thickness=False)
