"""Run an experiment into its folder."""

from pathlib import Path

import xarray as xr
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TextColumn

from sensitivity.errors import InputError
from sensitivity.files.ensemble import FILE_NAME, open_ensemble, write_ensemble
from sensitivity.runner.experiment import Experiment
from sensitivity.runner.outputs import remove_report, write_report, write_summary
from sensitivity.runner.tasks import compute


def run_experiment(
    experiment: Experiment, folder: Path, jobs: int, report: bool, progress: bool
) -> xr.Dataset:
    """Write the ensemble, the summary and, if asked, the report. Returns the summary."""
    if jobs == 0:
        raise InputError("jobs must be at least 1, or -1 for every core, not 0.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot hold the results: {error.strerror}.") from None

    with _progress_bar(progress) as bar:
        total = experiment.realizations * len(experiment.config.cells)
        task = bar.add_task(experiment.config.name, total=total)
        pieces = compute(experiment, jobs, lambda count: bar.advance(task, count))
        write_ensemble(folder / FILE_NAME, experiment.layout(), pieces)
    remove_report(folder)

    with open_ensemble(folder) as ensemble:
        summary = write_summary(ensemble, folder, jobs)
        if report:
            write_report(ensemble, summary, folder)
    return summary


def _progress_bar(wanted: bool) -> Progress:
    """On standard error, and only where someone can watch it."""
    console = Console(stderr=True)
    return Progress(
        TextColumn("{task.description}", markup=False),
        *Progress.get_default_columns()[1:],
        MofNCompleteColumn(),
        console=console,
        refresh_per_second=4,
        disable=not (wanted and (console.is_terminal or console.is_jupyter)),
    )
