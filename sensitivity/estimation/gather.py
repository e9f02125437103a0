"""The picks of one real gather, in the arrays that the estimators take."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sensitivity.compiled import Floats


@dataclass(frozen=True)
class Gather:
    """Arrays are (reflector, pick, 1), by rising offset, and padded with NaN."""

    offset: Floats
    time: Floats
    trace: NDArray[np.intp]  # (reflector, pick); picks at one signed offset share a trace
    place: tuple[NDArray[np.intp], NDArray[np.intp]]  # of each pick as it was given

    @classmethod
    def of(cls, reflector: NDArray[np.intp], offset: Floats, time: Floats, layers: int) -> "Gather":
        """From picks in any order. `reflector` counts from 0."""
        order = np.lexsort((time, offset, reflector))
        position = np.empty_like(order)
        first = np.searchsorted(reflector[order], reflector[order])  # of each pick's reflector
        position[order] = np.arange(len(order)) - first
        place, shape = (reflector, position), (layers, position.max() + 1)
        padded, trace = np.full((2, *shape, 1), np.nan), np.zeros(shape, np.intp)
        padded[:, *place, 0] = offset, time
        trace[place] = np.unique(offset, return_inverse=True)[1]
        return cls(padded[0], padded[1], trace, place)

    @property
    def counts(self) -> NDArray[np.intp]:
        """The picks of each reflector."""
        return np.bincount(self.place[0], minlength=len(self.time))

    def arranged(self, values: Floats) -> Floats:
        """Values that were listed with the picks, in the shape of the picks."""
        padded = np.full(self.time.shape, np.nan)
        padded[*self.place, 0] = values
        return padded

    def listed(self, values: Floats) -> Floats:
        """Values in the shape of the picks, in the order in which those were given."""
        return np.asarray(values[*self.place, 0])
