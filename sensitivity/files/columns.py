"""The columns that users' tables may hold: their names, units and plausible values."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache

FOOT = 0.3048
# Each maps a unit to its size in the first, which is the one assumed and the one used inside.
LENGTH = {"m": 1.0, "km": 1e3, "ft": FOOT, "feet": FOOT, "metres": 1.0, "meters": 1.0}
TIME = {"s": 1.0, "ms": 1e-3, "sec": 1.0, "msec": 1e-3, "seconds": 1.0}
VELOCITY = {
    length + per_second: size
    for per_second in ("/s", "/sec", " s-1")
    for length, size in {"m": 1.0, "km": 1e3, "ft": FOOT, "kft": 1e3 * FOOT}.items()
}
DENSITY = {"kg/m3": 1.0, "g/cc": 1e3, "g/cm3": 1e3, "gm/cc": 1e3}
STIFFNESS = {"GPa": 1.0, "MPa": 1e-3, "Pa": 1e-9}
PRESSURE = {"MPa": 1.0, "GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6, "bar": 0.1, "psi": 0.006894757}
ANGLE = {"deg": 1.0, "degrees": 1.0, "degree": 1.0, "°": 1.0, "rad": 180 / math.pi}
FRACTION = {"": 1.0, "%": 0.01, "fraction": 1.0, "unitless": 1.0, "dimensionless": 1.0}


@dataclass(frozen=True, eq=False)
class Column:
    """A column of numbers, or of text if it has no units."""

    name: str
    aliases: tuple[str, ...] = ()
    units: Mapping[str, float] = field(default_factory=dict)
    low: float = -math.inf
    high: float = math.inf
    zero: bool = False  # whether 0 is allowed too

    @property
    def unit(self) -> str:
        return next(iter(self.units))

    def implausible(self, written: float, unit: str) -> str:
        """Say why a value is out of range, and in which unit it would not be."""
        span = f"{self.low:g} to {self.high:g} {self.unit}".rstrip()
        problem = f"{self.name} = {written:g} {unit}".rstrip() + f" is outside {span}"
        for likely, size in self.units.items():
            if likely and self.low <= written * size <= self.high:
                return f"{problem}. If it is in {likely}, head the column '{self.name} ({likely})'"
        return problem


def _thomsens(*names: str) -> tuple[str, ...]:
    return tuple(owner + name for owner in ("", "Thomsen ", "Thomsen's ") for name in names)


THICKNESS = Column("thickness", ("h", "dz", "thick", "layer_thickness"), LENGTH, 1e-3, 1e5)
VP0 = Column("vp0", ("vp", "vpo", "alpha", "alpha0", "α", "α0"), VELOCITY, 100, 15_000)
VS0 = Column("vs0", ("vs", "vso", "beta", "beta0", "β", "β0"), VELOCITY, 10, 10_000)
RHO = Column("density", ("rho", "rhob", "ρ", "dens"), DENSITY, 100, 25_000)
EPSILON = Column("epsilon", _thomsens("epsilon", "eps", "ε"), FRACTION, -0.5, 3)
DELTA = Column("delta", _thomsens("delta", "del", "δ"), FRACTION, -0.5, 3)
AZIMUTH = Column("azimuth", ("azi", "azim", "az", "phi0"), ANGLE, -360, 360)
GRADIENT = Column(
    "gradient",
    ("vp_gradient", "vp0_gradient", "grad"),
    {"1/s": 1.0, "s-1": 1.0, "/s": 1.0},
    -50,
    50,
)
GAMMA = Column("gamma", _thomsens("gamma", "gam", "γ"), FRACTION, -0.5, 10)


@lru_cache(maxsize=1024)
def squeeze(heading: str) -> str:
    """A heading without its case, spaces and punctuation. A star stays: δ* is not δ.

    >>> squeeze("Vp0 (km/s)"), squeeze("vp0_km_s")
    ('vp0kms', 'vp0kms')
    """
    return re.sub(r"[^\w%*]|_", "", unicodedata.normalize("NFKC", heading).casefold())


@cache
def spellings(columns: tuple[Column, ...]) -> dict[str, tuple[Column, str]]:
    """Every squeezed heading that names one of `columns`, with the unit that it implies."""
    known: dict[str, tuple[Column, str]] = {}
    for column in columns:
        for name in (column.name, *column.aliases):
            known |= {squeeze(name + unit): (column, unit) for unit in column.units}
            known[squeeze(name)] = column, column.unit if column.units else ""
    return known
