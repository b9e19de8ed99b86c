"""χ from a few moments of the threshold, for piecewise polynomial laws. Start at `chi_table.py`."""
