"""From each element's chances to the law of the network. Nothing here knows of laws or sigmoids.

This is section 7 of the paper, for any graph. Start at plan.py.

components.py   splits a network into connected components, and those into groups of like elements
plan.py         gives each component to the cheapest solver, and combines their answers
solver.py       says what a solver must give
recurrence.py   is the solver of Eq. 7.8, over the patterns of patterns.py
elimination/    is the solver for sparse graphs
rings.py        says what arithmetic a solver may use, and has the ring of balls
polynomials.py  has the ring in which a solver gives a formula
"""
