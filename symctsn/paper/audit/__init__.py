"""The routine that judges a printed formula, and its findings."""
