"""A small run from the command line, against importing the libraries that it stands on."""

import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.timing import best_times, judge


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        run = "run", "picking_noise", "--set", "realizations=100", "--no-report", "-o", folder
        jobs = {
            "imports": partial(python, "-c", "import numba, xarray, matplotlib.pyplot"),
            "run": partial(python, "-m", "sensitivity", *run),
            "--help": partial(python, "-m", "sensitivity", "--help"),
        }
        best = best_times(jobs, rounds=8)  # the first round compiles
    print(", ".join(f"{name} {seconds:.2f} s" for name, seconds in best.items()))
    return judge("100 realizations against the imports", best["run"] / best["imports"], 2, True)
