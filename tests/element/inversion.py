"""A second route to χ, for the logistic sigmoid and a normal bias. It shares no code with ours.

P(V > 0) is the integral of E[e^(zV)]/(2πi·z) up a vertical line to the right of 0. The trapezoid
rule converges geometrically there, and keeps its relative accuracy if the line is near the saddle.
A law is `(mean, sd)`, or `(mean, sd, lower, upper, how)` where `how` is "clipped" or "truncated".
"""

import math
from functools import cache

from flint import acb, arb, ctx

DIGITS = 36


def _part(z, law, lower, upper):
    """E[e^(zX); lower < X < upper] for the normal law as it was before any cut."""
    mean, sd = map(arb, law[:2])
    start, end = (
        ((at - mean - z * sd**2) / sd / arb(2).sqrt()).erfc() if math.isfinite(at) else 2 * (at < 0)
        for at in (lower, upper)
    )
    return (z * mean + (z * sd) ** 2 / 2).exp() * (start - end) / 2


def _cut(law):
    """The ends, the factor on the density between them, and the point masses."""
    lower, upper, how = law[2:] or (-math.inf, math.inf, "truncated")
    if how == "truncated":
        return lower, upper, 1 / _part(acb(0), law, lower, upper), {}
    beyond = _part(acb(0), law, -math.inf, lower), _part(acb(0), law, upper, math.inf)
    return lower, upper, 1, dict(zip((lower, upper), beyond, strict=True))


def _within(z, law, start, end):
    """E[e^(zX); start < X ≤ end]."""
    lower, upper, factor, masses = _cut(law)
    a, b = max(lower, start), min(upper, end)
    curve = factor * _part(z, law, a, b) if a < b else 0
    return curve + sum(mass * (z * at).exp() for at, mass in masses.items() if start < at <= end)


def _fold(side, law):
    """The threshold and its weight at nodes along the fold, on which w = 2 + 2·cosh(s)."""
    lower, upper, factor, masses = _cut(law)
    mean, sd = map(arb, law[:2])
    found = [((arb(at) / 2 - 1).acosh(), mass) for at, mass in masses.items() if at > 4]
    if upper > 4:
        ends = max(lower, 4), min(upper, float(mean + 18 * sd))
        a, b = ((arb(end) / 2 - 1).acosh() for end in ends)
        for k in range(size := 240):
            node, weight = arb.legendre_p_root(size, k, weight=True)
            s = a + (b - a) * (node + 1) / 2
            bell = (-(((2 + 2 * s.cosh() - mean) / sd) ** 2) / 2).exp() / (2 * arb.pi()).sqrt()
            found.append((s, factor * bell / sd * s.sinh() * weight * (b - a)))
    way = -1 if side == "R" else 1
    return [(way * s - 1 - (way * s).exp(), weight) for s, weight in found]


@cache
def saturated(side, on, active, bias, weight, self_weight):
    """P(ON) on side R, which is θ + X − T > 0, or P(OFF) on side L, which is the opposite."""
    with ctx.workprec(500):
        way, fold = 1 if side == "R" else -1, _fold(side, self_weight)

        def generating(t):
            z = way * t
            halves = (-math.inf, 0), (0, math.inf)
            counted, ignored = halves if side == "R" else halves[::-1]
            through_active = _within(z, weight, *counted) + _within(acb(0), weight, *ignored)
            through_on = _within(z, weight, -math.inf, math.inf)
            # Below w = 4 the threshold is 2 − w on side R, and −2 on side L.
            flat = _within(z * (side == "R"), self_weight, -math.inf, 4) * (-2 * t).exp()
            level = flat + sum(share * (-z * at).exp() for at, share in fold)
            own = _part(z, bias, -math.inf, math.inf) * level
            return own * through_on**on * through_active**active / t

        line = min((1.25**k for k in range(-4, 20)), key=lambda t: generating(acb(t)).real.mid())
        nats = DIGITS * math.log(10) + 8 + abs(float(generating(acb(line)).real.log()))
        step = arb(math.pi * line / nats)
        count = int(math.sqrt(2 * DIGITS * math.log(10) + 16) / float(arb(bias[1]) * step))
        total = sum(generating(acb(line, k * step)).real for k in range(1, count))
        return ((total + generating(acb(line)).real / 2) * step / arb.pi()).str(40, radius=False)
