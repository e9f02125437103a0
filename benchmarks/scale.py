"""Peak memory and time of the command, report included, from 100,000 to 1,000,000 realizations."""

import os
import subprocess
import sys
import tempfile
import time

from benchmarks.timing import judge


def measure(realizations: int) -> tuple[float, float]:
    """Seconds and peak resident bytes."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "sensitivity", "run", "picking_noise", "-o", folder]
        command += ["--set", f"realizations={realizations}"]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise RuntimeError(f"this failed: {' '.join(command)}")
        return time.perf_counter() - start, usage.ru_maxrss * (
            1 if sys.platform == "darwin" else 1024
        )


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
