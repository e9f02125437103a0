"""Rays to 200 offsets through 15 isotropic layers: `sensitivity.trace` against laytracer."""

import laytracer
import numpy as np
import pandas as pd

import sensitivity
from benchmarks.timing import judge, take_turns

LAYERS, THICKNESS = 15, 50.0
CALLS = 20  # of ours to a turn, as one is too short to time
OFFSETS = np.linspace(10, 3000, 200)


def rival(vp0: np.ndarray, reflector: int, **tolerances: float) -> np.ndarray:
    velocity = np.append(vp0, vp0[-1])
    depth = THICKNESS * np.arange(LAYERS + 1)
    rays = laytracer.trace_rays(
        np.zeros((1, 3)),
        np.outer(OFFSETS, [1, 0, 0]),
        pd.DataFrame({"Depth": depth, "Vp": velocity, "Vs": velocity / 2}),
        reflection=[(depth[reflector], "P")],
        requested=["travel_times"],
        n_jobs=1,
        verbose=False,
        **tolerances,
    )
    return np.ravel(rays.travel_times)


def main() -> bool:
    vp0 = np.random.default_rng(2016).choice(sensitivity.catalog().vp0, LAYERS)
    model = {"thickness": THICKNESS, "vp0": vp0, "vs0": vp0 / 2}
    reflectors = range(1, LAYERS + 1)
    # Its times are compared at a tight tolerance, but it is timed at its quicker default.
    exact = [rival(vp0, reflector, tol=1e-8, max_iter=50) for reflector in reflectors]
    difference = np.abs(sensitivity.trace(model, OFFSETS).time.values / exact - 1).max()
    jobs = {
        "ours": lambda: [sensitivity.trace(model, OFFSETS) for _ in range(CALLS)],
        "rival": lambda: [rival(vp0, reflector) for reflector in reflectors],
    }
    seconds = take_turns(jobs, rounds=9)
    ours = seconds["ours"] / CALLS
    milliseconds = np.median([seconds["rival"], ours], axis=1) * 1e3
    print("All reflectors: laytracer {:.0f} ms, ours {:.2f} ms".format(*milliseconds))
    print(f"Times differ by at most {difference:.1e}, relative")
    fast = judge("Two-point rays against laytracer", seconds["rival"] / ours, 300)
    return fast and difference < 1e-9
