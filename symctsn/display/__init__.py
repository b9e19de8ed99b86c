"""Plots, figures and documents."""
