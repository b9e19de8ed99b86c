"""The audit of the paper, and the Gaussian method."""

from harness import case


@case("The whole audit", seconds=60)
def whole_audit():
    import symctsn as ct

    return lambda: ct.verify().passed


@case("First Gaussian call, N = 10, with the derivation", seconds=3)
def gaussian_first():
    import symctsn as ct

    return lambda: str(ct.distribution(10, method="gaussian")[10])


@case("Later Gaussian call, N = 10, new ranges", seconds=0.05)
def gaussian_later():
    import symctsn as ct

    ct.distribution(10, method="gaussian")
    other = ct.Ensemble(bias=(-7, 9), weight=(-8, 11), self_weight=(-5, 15))
    return lambda: str(ct.distribution(10, other, method="gaussian")[10])
