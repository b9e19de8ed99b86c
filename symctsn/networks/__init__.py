"""Particular networks: drawn at random, classified, and compared with chance."""
