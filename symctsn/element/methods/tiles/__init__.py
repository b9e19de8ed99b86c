"""χ for laws with normal parts. Start at `by_tiles.py`."""
