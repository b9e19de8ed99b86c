"""Ways to prove a formula for every count: each rewrites it until the judge can compare its sides.

A rewrite raises `Undecidable` on any expression for which it would not be sound.
"""
