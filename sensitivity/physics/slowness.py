"""The exact qP slowness surface of a VTI medium: all that ray tracing needs of one layer."""

import math

from sensitivity.compiled import inline


@inline
def vertical_slowness(
    p: float, a11: float, a33: float, a55: float, coupling: float
) -> tuple[float, float, float]:
    """q, dq/dp and d²q/dp² at the horizontal slowness p (s/m); NaN where the wave is evanescent.

    With P = p² and Q = q², the Christoffel equation is a33·a55·Q² + B·Q + C = 0, and qP is its
    smaller root. Down and up through a layer of thickness h, a ray gains the offset −2h·dq/dp
    and the intercept time 2h·q.
    """
    P = p * p
    b = a55 * a55 + a11 * a33 - coupling
    B = b * P - a33 - a55
    C = (a11 * P - 1) * (a55 * P - 1) if a11 * P < 1 else math.nan
    D = math.sqrt(B * B - 4 * a33 * a55 * C)
    Q = 2 * C / (D - B)
    q = math.sqrt(Q)

    # Implicit differentiation with respect to P, arranged to share one division.
    shared = 1 / (D * q)
    over_D, over_q = shared * q, shared * D
    dQ = (b * Q + 2 * a11 * a55 * P - a11 - a55) * over_D
    d2Q = 2 * (a33 * a55 * dQ * dQ + b * dQ + a11 * a55) * over_D
    slope = p * dQ * over_q
    return q, slope, (dQ + 2 * P * d2Q - slope * slope) * over_q
