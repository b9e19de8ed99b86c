"""Errors, limits, exact parsing, progress, and the table that a result describes itself as."""
