"""The experiment of figure 5: a whole run of the joint inversion against the SciPy script.

The script does the published procedure, which is far less work.
"""

import shutil
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import baseline
from benchmarks.timing import judge, take_turns
from benchmarks.whole_run import SCRIPTED, rocks, run

REALIZATIONS, ROUNDS = 3000, 7


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "results"
        run(output, 100, 1, method="joint")  # compiles
        jobs = {
            "script": partial(baseline.simulate, rocks(), SCRIPTED),
            "joint": partial(run, output, REALIZATIONS, 1, method="joint"),
        }
        seconds = take_turns(jobs, ROUNDS, lambda: shutil.rmtree(output, ignore_errors=True))
    script, joint = seconds["script"] / SCRIPTED, seconds["joint"] / REALIZATIONS
    print(f"A realization: script {np.median(script) * 1e3:.1f} ms", end=", ")
    print(f"joint {np.median(joint) * 1e3:.2f} ms")
    return judge("The joint inversion against the script", script / joint, 15)
