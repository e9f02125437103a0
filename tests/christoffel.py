"""A slow, obvious ray tracer: the full stiffness tensor, eigenvectors and group velocities."""

import numpy as np
from scipy.optimize import brentq

VOIGT = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])


def tensor(vp0, vs0, epsilon, delta):
    """a_ijkl from the definitions of Thomsen (1986)."""
    a33, a44 = vp0**2, vs0**2
    a11 = a33 * (1 + 2 * epsilon)
    a13 = np.sqrt(2 * delta * a33 * (a33 - a44) + (a33 - a44) ** 2) - a44
    a = np.diag([a11, a11, a33, a44, a44, a44])
    a[0, 1] = a[1, 0] = a11 - 2 * a44
    a[:2, 2] = a[2, :2] = a13
    return a[VOIGT[:, :, None, None], VOIGT]


def plane_wave(a, angle):
    """The horizontal slowness and the group velocity of qP at a phase angle in radians."""
    n = np.array([np.sin(angle), 0, np.cos(angle)])
    values, vectors = np.linalg.eigh(np.einsum("ijkl,j,l->ik", a, n, n))
    velocity, g = np.sqrt(values[-1]), vectors[:, -1]
    return n[0] / velocity, np.einsum("ijkl,j,k,l->i", a, g, g, n) / velocity


def reflect(layers, p):
    """Offset and time of a ray through rows of (thickness, vp0, vs0, ε, δ); NaN if it turns."""
    offset = time = 0.0
    for thickness, *rock in layers:
        a = tensor(*rock)
        if plane_wave(a, np.pi / 2)[0] <= p:
            return np.nan, np.nan
        angle = brentq(lambda angle, a=a: plane_wave(a, angle)[0] - p, 0, np.pi / 2, xtol=1e-15)
        group = plane_wave(a, angle)[1]
        offset += 2 * thickness * group[0] / group[2]
        time += 2 * thickness / group[2]
    return offset, time


def through_one_layer(thickness, rock, offset):
    """The time and ray parameter at an offset."""
    a, aim = tensor(*rock), np.arctan2(offset, 2 * thickness)
    angle = brentq(lambda t: np.arctan2(*plane_wave(a, t)[1][::2]) - aim, 0, np.pi / 2, xtol=1e-15)
    p, group = plane_wave(a, angle)
    return 2 * thickness / group[2], p
