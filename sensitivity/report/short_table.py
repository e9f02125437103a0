"""The few rows of a summary that are printed after a run and head its report."""

from collections.abc import Mapping, Sequence

import pandas as pd
import xarray as xr

from sensitivity.report.selection import SYMBOLS, position, value_label
from sensitivity.report.statistics import summary_table

NOTE = (
    "Errors are absolute, and a failure counts as infinite. In brackets: the 95%\n"
    "sampling interval. No skill: the median error of a guess made without data."
)
COVERED = "Covered: the truths inside the 90% intervals that the method reports."


def exact_table(parts: Sequence[xr.Dataset]) -> pd.DataFrame:
    """The rows of `summary.csv` that the parts cover."""
    return pd.concat(summary_table(part.expand_dims(list(position(part)))) for part in parts)


def joined_table(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The exact tables of several experiments as one, with all their swept settings first."""
    joined = pd.concat(tables, names=["experiment"]).reset_index("experiment")
    columns = next(iter(tables.values())).columns.tolist()
    scores = columns[columns.index("parameter") :]
    return joined[[*joined.columns.drop(scores), *scores]]


def short_table(parts: Sequence[xr.Dataset]) -> tuple[pd.DataFrame, str]:
    """Rounded text, with a row for each parameter of each part, and a note on how to read it."""
    rows = []
    for part in parts:
        where = {
            name.replace("_", " "): value_label(part[name], value)
            for name, value in position(part).items()
        }
        for name, row in part.to_dataframe().iterrows():
            low, high = _round(row["median_error_low"]), _round(row["median_error_high"])
            rows.append(
                where
                | {
                    "": SYMBOLS.get(str(name), name),
                    "median error": f"{_round(row['median_error'])} ({low}–{high})",
                    "90th pct": _round(row["p90_error"]),
                    "failed": _percent(row["failure_rate"]),
                    "no skill": _round(row["no_skill"]),
                }
                | ({"covered": _percent(row["coverage"])} if "coverage" in row else {})
            )
    return pd.DataFrame(rows), f"{NOTE}\n{COVERED}" if "coverage" in parts[0] else NOTE


def _percent(share: float) -> str:
    return "" if pd.isna(share) else f"{share:.1%}"


def _round(error: float) -> str:
    if 0.001 <= error < 1:
        return f"{error:.3f}" if error >= 0.01 else f"{error:.4f}"
    return f"{error:.2g}" if error < 1 else f"{error:.3g}"
