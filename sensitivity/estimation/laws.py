"""Moveout laws: the two-way time of a reflection against offset.

A law takes x², t0², 1/Vnmo² and the ratio Vhor²/Vnmo² = 1 + 2η, in which moveout is nearly
linear. It returns t², and the derivatives of t² with respect to those three parameters.
"""

from collections.abc import Callable

from sensitivity.compiled import inline

Law = Callable[[float, float, float, float], tuple[float, float, float, float]]


@inline
def alkhalifah_tsvankin(
    offset2: float, t0_2: float, slowness2: float, ratio: float
) -> tuple[float, float, float, float]:
    """t² = t0² + u − 2η·u²/(t0² + (1 + 2η)·u), u = x²/Vnmo² (Alkhalifah and Tsvankin 1995)."""
    u = offset2 * slowness2
    share = u / (t0_2 + ratio * u)
    bend = (ratio - 1) * share
    return (
        t0_2 + u * (1 - bend),
        1 + bend * share,
        offset2 * (1 - bend * (2 - ratio * share)),
        u * share * (bend - 1),
    )


LAWS: dict[str, Law] = {
    "alkhalifah_tsvankin": alkhalifah_tsvankin,
}
