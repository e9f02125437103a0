"""Peak memory and time of the command, report included, from 100,000 to 1,000,000 realizations."""

import subprocess
import sys
import tempfile
import time

from benchmarks.timing import judge

# A process inherits the peak memory of its parent, so a small one starts the command.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def measure(realizations: int) -> tuple[float, float]:
    """Seconds and peak resident bytes."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "sensitivity", "run", "picking_noise", "-o", folder]
        command += ["--set", f"realizations={realizations}"]
        start = time.perf_counter()
        peak = int(subprocess.check_output([sys.executable, "-c", LAUNCHER, *command]))
        return time.perf_counter() - start, peak * (1 if sys.platform == "darwin" else 1024)


def main() -> bool:
    measure(5000)  # compiles
    small, large = measure(100_000), measure(1_000_000)
    for name, (seconds, memory) in {"100,000": small, "1,000,000": large}.items():
        print(f"{name} realizations: {seconds:.1f} s, {memory / 1e6:.0f} MB")
    return all(
        [
            judge("Peak memory", large[1] / small[1], 1.5, at_most=True),
            judge("Time", large[0] / small[0], 11, at_most=True),
        ]
    )
