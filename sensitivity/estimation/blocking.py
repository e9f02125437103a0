"""Cut logs into beds where they change most."""

import numpy as np
from numpy.typing import NDArray

from sensitivity.compiled import Floats

WORTHWHILE = 1e-3  # the share of the logs' variance that a cut must remove


def cuts(values: Floats, edges: Floats, thinnest: float, most: int) -> NDArray[np.intp]:
    """The beds' bounds as places in `edges`, by greedy splitting of values (curve, sample)."""
    weighted = values * np.diff(edges)
    sums = np.pad(
        (weighted - weighted.sum(1, keepdims=True) * np.diff(edges) / np.ptp(edges)).cumsum(1),
        [(0, 0), (1, 0)],
    )
    total = (np.diff(sums) ** 2 / np.diff(edges)).sum()

    def best(top: int, base: int) -> tuple[float, int]:
        inner = np.arange(top + 1, base)
        above, below = edges[inner] - edges[top], edges[base] - edges[inner]
        step = (sums[:, inner] - sums[:, [top]]) / above - (
            sums[:, [base]] - sums[:, inner]
        ) / below
        gain = (
            (step**2).sum(axis=0)
            * above
            * below
            / (above + below)
            * (np.minimum(above, below) >= thinnest)
        )
        return (gain.max(), int(inner[gain.argmax()])) if inner.size else (0, top)

    beds = {(0, len(edges) - 1): best(0, len(edges) - 1)}
    while len(beds) < most:
        top, base = max(beds, key=beds.__getitem__)
        gain, cut = beds[top, base]
        if gain <= WORTHWHILE * total / most:
            break
        del beds[top, base]
        beds |= {(top, cut): best(top, cut), (cut, base): best(cut, base)}
    return np.unique(list(beds))
