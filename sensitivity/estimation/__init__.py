"""Data in, parameters out. Nothing here sees a true model."""
