"""A small run from the command line, against importing the libraries that it stands on."""

import subprocess
import sys
import tempfile
from functools import partial
from statistics import median

from benchmarks.timing import judge, take_turns


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        run = (
            "run",
            "picking_noise",
            "--set",
            "realizations=100",
            "--no-report",
            "--force",
            "-o",
            folder,
        )
        jobs = {
            "imports": partial(python, "-c", "import numba, xarray, matplotlib.pyplot"),
            "run": partial(python, "-m", "sensitivity", *run),
            "--help": partial(python, "-m", "sensitivity", "--help"),
        }
        seconds = take_turns(jobs, rounds=9)
    print(", ".join(f"{name} {median(each):.2f} s" for name, each in seconds.items()))
    return judge(
        "100 realizations against the imports", seconds["run"] / seconds["imports"], 2, True
    )
