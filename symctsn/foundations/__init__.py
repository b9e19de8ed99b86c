"""Errors and limits, exact parsing of numbers, and the one precision driver."""
