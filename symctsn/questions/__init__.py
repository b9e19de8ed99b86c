"""What can be asked of an ensemble exactly, and the results.

`probabilities.py` is the place to start. A question's arguments become `Settings`, whose accuracy
is `Digits` or a `Tolerance`. That plans the work, does it, and rounds the answer.
"""
