"""Run the benchmarks named, or all. Exits with 1 if one misses its target."""

import sys
from importlib import import_module

NAMES = (
    "whole_run",
    "joint",
    "scale",
    "two_point",
    "rays_3d",
    "reflection",
    "scan",
    "startup",
    "vectorization",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(NAMES)}.")
    met = [import_module(f"benchmarks.{name}").main() for name in sys.argv[1:] or NAMES]
    sys.exit(0 if all(met) else 1)
