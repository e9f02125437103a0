"""Reflections from the bases of layers with gradients, in the arrays of `fan` and `two_point`.

Offsets past the ray that turns horizontal have no reflection, and give NaN.
"""

import math

import numpy as np

from sensitivity.compiled import Floats, kernel
from sensitivity.physics.fan import shoot_fan
from sensitivity.physics.graded import THICKNESS, aim, cross, graded_rows
from sensitivity.physics.media import Stack
from sensitivity.physics.two_point import trace_to_offsets

STEP = 1e-5


def trace_graded(stack: Stack, gradient: Floats, offset: Floats) -> tuple[Floats, Floats]:
    """As `trace_to_offsets`, which it calls where there is no gradient."""
    if not gradient.any():
        return trace_to_offsets(stack, offset)
    reach = np.ascontiguousarray(np.abs(offset).transpose(2, 0, 1))
    time, p, reached = graded_times(graded_rows(stack, gradient), reach).transpose(0, 2, 3, 1)
    lost = np.where(reached, 0, np.nan)
    return np.ascontiguousarray(time + lost), np.copysign(p, offset) + lost


def shoot_graded(stack: Stack, gradient: Floats, phase_angles: Floats) -> tuple[Floats, ...]:
    """As `shoot_fan`, with the angles at the surface."""
    offset, time, ray_parameter = shoot_fan(stack, phase_angles)
    if gradient.any():
        fill_graded_fan(graded_rows(stack, gradient), ray_parameter, offset, time)
    return offset, time, ray_parameter


def graded_times(models: Floats, offset: Floats) -> Floats:
    """Times, ray parameters and whether each ray exists, for offsets (model, reflector, ray).

    The reflectors are the deepest ones. See `aim` for the time of a ray that does not exist.
    """
    found = np.empty((3, *offset.shape))
    fill_graded_times(np.ascontiguousarray(models), np.ascontiguousarray(offset), found)
    return found


def graded_derivatives(
    stack: Stack, gradient: Floats, offset: Floats, derivatives: Floats
) -> Floats:
    """As `trace_with_derivatives`. The ratio of the velocities at a layer's ends is held."""
    models = graded_rows(stack, gradient)
    time, p, _ = graded_times(models, np.abs(offset).reshape(*models.shape[:2], -1))
    fill_graded_derivatives(models, p, derivatives)
    return np.asarray(time.reshape(offset.shape))


def shear_derivatives(stack: Stack, gradient: Floats | float, offset: Floats) -> Floats:
    """Of the times at offsets (model, pick) by each layer's (Vs0/Vp0)², as (model, layer, pick)."""
    models = graded_rows(stack, gradient)
    _, p, _ = graded_times(models, np.abs(offset).reshape(*models.shape[:2], -1))
    stiffer = graded_rows(stack._replace(vs0=np.hypot(stack.vs0, STEP**0.5 * stack.vp0)), gradient)
    changes = np.zeros((*models.shape[:2], offset.shape[1]))
    fill_time_changes(models, stiffer, p, changes)
    return changes / STEP


@kernel
def fill_graded_times(models: Floats, offset: Floats, found: Floats) -> None:
    _, reflectors, rays = offset.shape
    for m, model in enumerate(models):
        for i in range(reflectors):
            above = model[: len(model) - reflectors + i + 1]
            depth = above[:, THICKNESS].sum()
            for j in range(rays):
                if math.isnan(offset[m, i, j]):
                    found[0, m, i, j], found[1, m, i, j], found[2, m, i, j] = math.nan, math.nan, 0
                    continue
                time, p, _, _, reached = aim(above, depth, 0.0, offset[m, i, j])
                found[0, m, i, j], found[1, m, i, j], found[2, m, i, j] = time, p, reached


@kernel
def fill_graded_fan(models: Floats, ray_parameter: Floats, offset: Floats, time: Floats) -> None:
    for m, model in enumerate(models):
        for j, p in enumerate(ray_parameter[:, m]):
            reach = intercept = 0.0
            for i, layer in enumerate(model):
                crossed = cross(layer, layer[THICKNESS], p, False)
                reach, intercept = reach + 2 * crossed[0], intercept + 2 * crossed[1]
                offset[i, j, m], time[i, j, m] = reach, intercept + p * reach


@kernel
def fill_graded_derivatives(models: Floats, ray_parameter: Floats, derivatives: Floats) -> None:
    _, layers, rays = ray_parameter.shape
    for m, model in enumerate(models):
        for i, layer in enumerate(model):
            for pick in range(i * rays, layers * rays):
                p = ray_parameter[m, pick // rays, pick % rays]
                offset, intercept, by_vhor, by_vnmo = cross(layer, layer[THICKNESS], p, True)
                for c, value in enumerate((intercept, -p * offset, by_vhor, by_vnmo)):
                    derivatives[m, 4 * i + c, pick] = 2 * value


@kernel
def fill_time_changes(
    models: Floats, others: Floats, ray_parameter: Floats, changes: Floats
) -> None:
    """By Fermat's principle, the changes in the intercept time of each layer."""
    _, layers, rays = ray_parameter.shape
    for m, model in enumerate(models):
        for i, layer in enumerate(model):
            for pick in range(i * rays, layers * rays):
                p, height = ray_parameter[m, pick // rays, pick % rays], layer[THICKNESS]
                after, before = (
                    cross(others[m, i], height, p, False),
                    cross(layer, height, p, False),
                )
                changes[m, i, pick] = 2 * (after[1] - before[1])
