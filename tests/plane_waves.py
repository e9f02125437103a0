"""Slow, obvious reflection: the full tensor, one eigen-solution a medium, six equations."""

import numpy as np

from tests.christoffel import VOIGT


def tensor(medium):
    """a_ijkl of one of `Media`, in the survey's axes."""
    a11, a22, a33, a44, a55, a66, a12, a13, a23, _, azimuth = map(float, medium)
    a = np.diag([a11, a22, a33, a44, a55, a66])
    a[[0, 1, 0, 2, 1, 2], [1, 0, 2, 0, 2, 1]] = a12, a12, a13, a13, a23, a23
    c, s = np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))
    turn = np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])
    full = a[VOIGT[:, :, None, None], VOIGT]
    for _ in range(4):
        full = np.tensordot(full, turn, (0, 1))
    return full


def flux(fields):
    """Downward, of (displacement, traction)."""
    return (fields[:3] * fields[3:].conj()).sum(axis=0).real


def down_going(c, density, p):
    """The three waves as columns of (displacement, traction), by Stroh's formalism."""
    over = np.linalg.inv(c[:, 2, :, 2])
    S, Q = c[:, 2, :, :2] @ p, np.einsum("iakb,a,b->ik", c[:, :2, :, :2], p, p)
    system = np.block([[-over @ S, over], [S.T @ over @ S - Q + density * np.eye(3), -S.T @ over]])
    q, fields = np.linalg.eig(system)
    return fields[:, np.where(abs(q.imag) > 1e-9, q.imag, flux(fields)) > 0]


def scatter(upper, lower, angle, azimuth):
    """Rpp between solids, and the share of the energy that all the other waves carry off."""
    # In km/s and g/cc, which balance the matrices.
    rho1, rho2 = upper.density / 1e3, lower.density / 1e3
    c1, c2 = rho1 * tensor(upper) / 1e6, rho2 * tensor(lower) / 1e6
    dip, bearing = np.radians([angle, azimuth])
    n = np.array([np.sin(dip) * np.cos(bearing), np.sin(dip) * np.sin(bearing), np.cos(dip)])
    values, vectors = np.linalg.eigh(np.einsum("ijkl,j,l->ik", c1, n, n))
    slowness, u = n * np.sqrt(rho1 / values[-1]), vectors[:, -1]
    incident = np.concatenate([u, np.einsum("ikl,k,l->i", c1[:, 2], u, slowness)])

    mirror = np.array([1, 1, -1, -1, -1, 1])
    up = mirror[:, None] * down_going(c1, rho1, slowness[:2])
    down = down_going(c2, rho2, slowness[:2])
    own = np.argmax(abs(up.conj().T @ (mirror * incident)) / np.linalg.norm(up, axis=0))
    shear = np.delete(up, own, axis=1)
    found = np.linalg.solve(np.column_stack([-mirror * incident, -shear, down]), incident)
    return found[0], (flux(down @ found[3:]) - flux(shear @ found[1:3])) / flux(incident)
