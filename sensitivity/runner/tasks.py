"""Cut an experiment into tasks, and run them with joblib."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from joblib import Parallel, delayed

from sensitivity.files.ensemble import Piece
from sensitivity.runner.experiment import Experiment
from sensitivity.runner.streams import Streams
from sensitivity.studies.contract import Simulation, Variable

# Enough that handing a task over and writing it cost little beside computing it.
BLOCKS_PER_TASK = 4


@dataclass(frozen=True)
class Output:
    """A variable that a task must return, its full shape in one realization, and its cell."""

    variable: Variable
    shape: tuple[int, ...]
    cell: tuple[int, ...]


@dataclass(frozen=True)
class Task:
    """Some realizations of one cell. It holds all that it needs, so it can run anywhere."""

    simulation: Simulation
    streams: Streams
    realizations: range
    block_size: int
    outputs: Mapping[str, Output]

    def run(self) -> tuple[int, list[Piece]]:
        """The number of realizations done, and their pieces of the ensemble."""
        _keep_freed_memory()
        count = len(self.realizations)
        arrays = {
            name: np.empty((count if out.variable.random else 1, *out.shape), out.variable.dtype)
            for name, out in self.outputs.items()
        }
        for start in range(0, count, self.block_size):
            rows = slice(start, start + self.block_size)
            results = self.simulation(self.realizations[rows], self.streams)
            for name, array in arrays.items():
                _place(results[name], array[rows], self.outputs[name].variable.padding)

        rows = slice(self.realizations.start, self.realizations.stop)
        return count, [
            (name, (*out.cell, rows), arrays[name])
            if out.variable.random
            else (name, out.cell, arrays[name][0])
            for name, out in self.outputs.items()
        ]


@cache
def _keep_freed_memory() -> None:
    """Stop glibc from giving each block's arrays back to the system, to be paged in again.

    It keeps twice the largest allocation that it has freed, up to 32 MiB (see mallopt(3)). So
    make one, untouched. Other allocators are not affected.
    """
    np.empty(31 * 2**20, np.uint8)


def _place(result: np.ndarray, target: np.ndarray, padding: float) -> None:
    """Copy a result, its realizations last, into a target that has them first."""
    if result.ndim < target.ndim:
        result = result[..., np.newaxis]
    if result.shape[:-1] != target.shape[1:]:
        target[...] = padding
    target[:, *map(slice, result.shape[:-1])] = np.moveaxis(result, -1, 0)[: len(target)]


def tasks(experiment: Experiment) -> Iterator[Task]:
    """Every task. What several cells or tasks would compute alike, only the first returns."""
    config, plan = experiment.config, experiment.plan
    everything = range(experiment.realizations)
    size = plan.block_size * BLOCKS_PER_TASK
    indices = np.ndindex(*(len(values) for values in config.sweep.values()))
    for settings, simulation, index in zip(config.cells, plan.simulations, indices, strict=True):
        cell = dict(zip(config.sweep, index, strict=True))
        outputs = {}
        for name, variable in plan.variables.items():
            if not any(cell[other] for other in cell.keys() - variable.depends_on):
                shape = tuple(len(plan.coordinates[dim][0]) for dim in variable.dimensions)
                place = tuple(cell[setting] for setting in experiment.swept(variable))
                outputs[name] = Output(variable, shape, place)
        for start in everything[::size]:
            wanted = {
                name: out for name, out in outputs.items() if out.variable.random or not start
            }
            part = everything[start : start + size]
            yield Task(simulation, Streams(settings.seed), part, plan.block_size, wanted)


def compute(experiment: Experiment, jobs: int, advance: Callable[[int], None]) -> Iterator[Piece]:
    """The pieces of the ensemble as they are made, reporting the realizations to `advance`.

    Workers are threads, as kernels release the GIL: nothing is started, compiled or copied twice.
    `joblib.parallel_config` can ask for processes instead.
    """
    parallel = Parallel(jobs, prefer="threads", return_as="generator_unordered", batch_size=1)
    for count, pieces in parallel(delayed(task.run)() for task in tasks(experiment)):
        yield from pieces
        advance(count)
