"""Choosing ranges: `tune` and `sweep`."""
