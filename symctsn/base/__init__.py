"""Errors, limits, exact parsing, progress and pickles."""
