"""What several test folders share: relative error, random ensembles, and the law of patterns."""

import re
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod

import sympy
from hypothesis import strategies as st

import symctsn as ct

SIGMOIDS = ["logistic", "tanh", "erf", "arctan", "algebraic", "hill:3"]


def relative_error(value, expected):
    """Exactly 0 for two zeros, and 1 if only one is."""
    a, b = (sympy.Float(number, 2200) for number in (value, expected))
    return abs(a - b) / (max(abs(a), abs(b)) or 1)


def close(value, expected, digits):
    return relative_error(value, expected) <= sympy.Integer(10) ** -digits


def agree(values, expected, digits):
    return all(close(a, b, digits) for a, b in zip(values, expected, strict=True))


def ranges(size=12):
    """Asymmetric, one-signed, touching zero and single points alike."""
    ends = st.one_of(st.integers(-size, size), st.fractions(-size, size, max_denominator=10))
    return st.one_of(
        st.tuples(ends, ends).map(lambda pair: tuple(sorted(pair))),
        st.tuples(st.integers(-size, 0), st.integers(0, size)),
        ends.map(lambda end: (end, end)),
    )


def ensembles(sigmoids=("logistic",), size=12):
    return st.builds(
        ct.Ensemble,
        bias=ranges(size),
        weight=ranges(size),
        self_weight=ranges(size),
        sigmoid=st.sampled_from(sigmoids),
        connectivity=st.sampled_from([1, 1, Fraction(3, 10)]),
    )


# Later versions of SymPy print the terms of a sum in another order.
PRINTS_AS_RECORDED = sympy.__version__.startswith("1.14.")


def polynomial_laws(size=8):
    """Ranges, points, a tent, and mixtures of them, some of which are clipped."""
    tent = ct.box_power(2, -1, 2) / 9
    plain = st.one_of(ranges(size), st.just(tent))
    shares = st.sampled_from([Fraction(1, 2), Fraction(1, 5)])
    mixed = st.builds(lambda a, b, p: ct.Mixture([(a, p), (b, 1 - p)]), plain, plain, shares)
    return st.one_of(plain, mixed, mixed.map(lambda law: law.clipped(-3, 5)))


def normal_laws():
    """Whole, truncated, clipped, and mixed with a point."""
    whole = st.builds(ct.Normal, st.integers(-3, 4), st.sampled_from([1, 2, 4]))
    return st.one_of(
        whole,
        whole.map(lambda law: law.truncated(-2, None)),
        whole.map(lambda law: law.clipped(-3, 5)),
        whole.map(lambda law: ct.Mixture([(law, "3/4"), (0, "1/4")])),
    )


@st.composite
def circuits(draw, laws, most=4):
    """A graph with signs and perhaps listed self-loops, and an ensemble with rules and inputs."""
    n, signs = draw(st.integers(2, most)), st.sampled_from([1, -1, 0])
    edges = st.sampled_from([(i, j) for i in range(n) for j in range(n) if i != j])
    signed = draw(st.dictionaries(edges, signs, min_size=1))
    loops = draw(st.none() | st.dictionaries(st.integers(0, n - 1), signs))
    own = st.fixed_dictionaries({"bias": laws, "input": ranges(4)})
    ensemble = ct.Ensemble(
        *(draw(laws) for _ in range(3)),
        sigmoid=draw(st.sampled_from(["logistic", "tanh", ct.Sigmoid("algebraic", range=(0, 1))])),
        connectivity=draw(st.sampled_from([1, 1, Fraction(7, 10)])),
        input=draw(ranges(3)),
        elements=draw(st.dictionaries(st.integers(0, n - 1), own, max_size=1)),
        couplings=draw(st.dictionaries(st.sampled_from(sorted(signed)), laws, max_size=1)),
    )
    return ct.Architecture(n, signed, signs=signed, self_loops=loops), ensemble


def by_rounds(graph, ensemble):
    """The law of the final pattern, with no inclusion–exclusion: play the rounds of Eq. 2.1.

    An element that survived the previous pattern's round saturates now with the rise in its rate.
    """

    @cache
    def rate(on, off, active):
        right, left = (
            ct.chi(side, on, active, ensemble, off=off, digits=45, method="certified")
            for side in "RL"
        )
        return {"on": 1 - right, "off": left, "active": right - left}

    def rates(pattern, i):
        senders = Counter(pattern[source] for source, target in graph.edges if target == i)
        return rate(senders["on"], senders["off"], senders["active"])

    @cache
    def finals(before, now):
        free = [i for i, status in enumerate(now) if status == "active"]
        law = Counter({now: prod(rates(now, i)["active"] for i in free)})
        for picks in product(("active", "on", "off"), repeat=len(free)):
            changes = {i: s for i, s in zip(free, picks, strict=True) if s != "active"}
            rises = [
                rates(now, i)[s] - (rates(before, i)[s] if before else 0)
                for i, s in changes.items()
            ]
            if changes and all(rises):
                after = tuple(changes.get(i, status) for i, status in enumerate(now))
                for pattern, chance in finals(now, after).items():
                    law[pattern] += prod(rises) * chance
        return law

    return finals(None, ("active",) * graph.n)


def damage_circuit():
    """The guide's toy of the response to DNA damage: 17 elements and 25 signed edges."""
    text = """damage+ATM ATM+Chk2 Chk2+p53 ATM+p53 p53+Mdm2 Mdm2-p53 ATM-Mdm2 p53+Wip1 Wip1-ATM
    p53+PTEN PTEN-Akt Akt+Mdm2 growth+Akt Akt+CycD CycD-Rb Rb-E2F E2F+CycE CycE-Rb p53+p21 p21-CycE
    p53+Bax Bax+Casp3 Casp3+Bax Akt+Bcl2 Bcl2-Bax"""
    signs = {tuple(re.split("[-+]", edge)): 1 if "+" in edge else -1 for edge in text.split()}
    names = list(dict.fromkeys(name for edge in signs for name in edge))
    edges = [tuple(map(names.index, edge)) for edge in signs]
    return ct.Architecture(len(names), edges, names, signs=signs, self_loops={"E2F": 1})
