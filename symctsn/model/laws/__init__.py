"""The laws from which parameters are drawn. The paper has only the uniform one, in section 3.

    law.py          `Law`, and the laws made from any other: truncated, clipped, or given a sign
    uniform.py, normal.py, mixture.py, polynomial.py
                    one kind of law each
    foreign.py      the laws of `scipy.stats`
    reading.py      `LawLike`: what a user may give for a law, such as a pair of bounds

A new law is one class in this folder, and nothing elsewhere lists it. Pickles know it by the name
of its class, so that name is permanent. An ensemble's file knows it by its `record_keys`.
"""
