"""The public functions, which `sensitivity` exports."""
