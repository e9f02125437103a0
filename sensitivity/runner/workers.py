"""Run tasks with joblib, never far ahead of whoever takes the results."""

import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import closing
from itertools import chain, islice
from typing import Any

from joblib import Parallel, delayed, effective_n_jobs

from sensitivity.errors import RunError
from sensitivity.runner.tasks import Result, Task

# For each worker: the tasks that may be under way or waiting to be taken, and those after which
# the workers are counted again, as a cluster may have grown.
AHEAD = 4
PER_ROUND = 500


def compute(tasks: Iterator[Task], jobs: int, backend: Any = None) -> Generator[Result, None, None]:
    """The results, in any order.

    Workers are threads, as kernels release the GIL: nothing is started, compiled or copied twice.
    `joblib.parallel_config` can ask for processes instead, and `backend` is a cluster's.
    """
    chosen = {"backend": backend} if backend else {"prefer": "threads"}
    try:
        with Parallel(jobs, return_as="generator_unordered", batch_size=1, **chosen) as parallel:
            for first in tasks:
                workers = backend.effective_n_jobs(jobs) if backend else effective_n_jobs(jobs)
                yield from _round(parallel, chain([first], tasks), workers)
    except BrokenExecutor:
        raise RunError("a worker process died, perhaps for lack of memory.") from None


def _round(parallel: Parallel, tasks: Iterator[Task], workers: int) -> Iterator[Result]:
    """joblib starts a task whenever one ends, so results would pile up before a slow disk.

    A round therefore ends when too many are waiting, and the next starts when they are taken.
    """
    taken = 0

    def calls() -> Iterator[Any]:
        for started, task in enumerate(islice(tasks, PER_ROUND * workers), 1):
            yield delayed(task.run)()
            if started - taken >= AHEAD * workers:
                return

    with warnings.catch_warnings(), closing(parallel(calls())) as results:
        warnings.filterwarnings("ignore", r"\d+ tasks", module="joblib")  # left when we stop early
        for result in results:
            yield result
            taken += 1
