"""Time rivals in turn, and judge their ratio."""

import time
from collections.abc import Callable, Mapping
from typing import TypeVar

Key = TypeVar("Key")


def best_times(
    jobs: Mapping[Key, Callable[[], object]],
    rounds: int,
    between: Callable[[], object] = lambda: None,
) -> dict[Key, float]:
    """The least seconds that each job took. Taking turns exposes all to the same background."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(rounds):
        for name, job in jobs.items():
            between()
            start = time.perf_counter()
            job()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def judge(what: str, ratio: float, target: float, at_most: bool = False) -> bool:
    met = ratio <= target if at_most else ratio >= target
    figure = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.2f}"
    bound = f"at {'most' if at_most else 'least'} {target:,g}"
    print(f"{what}: {figure}× (target: {bound}; {'met' if met else 'MISSED'})", flush=True)
    return met
