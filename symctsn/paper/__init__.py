"""The printed formulas, their audit, and the paper's own method."""
