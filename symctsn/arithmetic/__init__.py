"""Balls, and the one precision driver."""
