"""Parameters in, data out."""
