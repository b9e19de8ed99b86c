"""Piecewise polynomials with point masses. Nothing here knows of networks."""
