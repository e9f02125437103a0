"""The MODEL table: a row a layer, from the top."""

import re

import numpy as np
import pandas as pd

from sensitivity.errors import InputError
from sensitivity.files.columns import (
    DELTA,
    EPSILON,
    FRACTION,
    GAMMA,
    RHO,
    THICKNESS,
    VP0,
    VS0,
    Column,
    squeeze,
)
from sensitivity.files.table import Table, TableSource, read_table
from sensitivity.physics.media import Stack, thomsen_flaw

MOST_LAYERS = 10_000
# Read only to be refused: passing over them would trace another medium than the one described.
UNSUPPORTED = tuple(
    Column(name, (), {**FRACTION, "1/s": 1.0})
    for name in (
        *("gradient", "vp_gradient", "vp0_gradient", "tilt", "epsilon_v", "delta_v"),
        *("epsilon1", "epsilon2", "delta1", "delta2", "delta3", "gamma1", "gamma2"),
    )
)
COLUMNS = (THICKNESS, VP0, VS0, RHO, EPSILON, DELTA, GAMMA, Column("layer"), *UNSUPPORTED)
# Unknown columns of numbers that are surely not anisotropy.
HARMLESS = re.compile(r"(|no|id|index|unnamed.*|(depth|top|base|bottom|z|por|phi|q[ps]).*)")


def read_model(source: TableSource) -> Stack:
    """A stack of one model. Blank anisotropy is 0; γ, which qP ignores, is checked where given."""
    table = read_table(source, COLUMNS, "model")
    if len(table) > MOST_LAYERS:
        raise InputError(f"{table.origin}: has {len(table):,} layers, over {MOST_LAYERS:,}.")
    table.require("thickness", "vp0", "vs0", hint="A model needs thickness, vp0 and vs0.")
    _refuse_doubtful_columns(table)
    table.refuse(
        (row, f"{column.name} must be blank or 0: only uniform VTI layers are supported")
        for column in UNSUPPORTED
        if column.name in table.columns
        for row in np.flatnonzero(np.abs(table.columns[column.name]) > 0).tolist()
    )
    layers = np.array([table.numbers(name) for name in Stack._fields])
    layers[np.isnan(layers)] = 0
    rocks = zip(*layers[1:].tolist(), table.numbers("gamma").tolist(), strict=True)
    table.refuse(enumerate(thomsen_flaw(*rock) for rock in rocks))
    return Stack(*layers[:, :, np.newaxis])


def _refuse_doubtful_columns(table: Table) -> None:
    """A missing ε or δ is 0, but not beside a column that may be it under another name."""
    absent = " or ".join(name for name in ("epsilon", "delta") if name not in table.columns)
    unknown = [x for x in table.other_headings if "?" in x or not HARMLESS.fullmatch(squeeze(x))]
    if absent and unknown:
        raise InputError(
            f"{table.origin}: no column {absent}, and '{unknown[0]}' is not a known column. "
            "Mend its heading, or add the missing columns, with 0 for isotropy."
        )
    numbers = pd.to_numeric(table.columns.get("layer", np.empty(0)), errors="coerce")
    problem = "the layer numbers fall here. List the layers from the top down"
    table.refuse((row + 1, problem) for row in np.flatnonzero(np.diff(numbers) < 0).tolist()[:1])
