"""Statistics, figures and the HTML page, all made from a stored ensemble."""
