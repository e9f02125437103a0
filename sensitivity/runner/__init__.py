"""Configs, sweeps, random streams and parallel runs, for any study."""
