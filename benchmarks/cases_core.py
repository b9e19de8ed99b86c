"""The exact probabilities, beside the paper's own method and Monte Carlo."""

import math
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from harness import case

Work = Callable[[], object]

SKEWED = {"weight": (-3.7, 8.13)}


def _loaded(wholly: bool = True) -> Any:
    """The package, with SymPy imported. Nothing has been computed or derived."""
    import sympy

    import symctsn as ct

    if wholly:
        sympy.Add(sympy.Symbol("a"), 1)  # SymPy puts off part of its import until its first sum.
    for name in ("distribution", "input_density"):
        getattr(ct, name)
    return ct


def _command(*arguments: str) -> Work:
    command = [sys.executable, "-m", "symctsn", *arguments]
    return lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True)


@case("`symctsn --help`, whole process", seconds=0.3)
def command_help() -> Work:
    return _command("--help")


@case("`symctsn probability 10 --self-weight -5 15 --digits 50`, whole process", seconds=2)
def command_main() -> Work:
    return _command("probability", "10", "--self-weight", "-5", "15", "--digits", "50")


@case("Importing SymPy and the exact core, which the rows below leave out")
def importing() -> Work:
    return _loaded


@case("the paper's way")
def paper() -> Work:
    from mpmath import mp

    from symctsn.paper.method import PaperMethod

    mp.dps = 30
    return lambda: list(map(partial(PaperMethod().probability, 10), range(11)))


@case("The direct method, N = 10", against="paper", agree=1e-25)
def direct() -> Work:
    return _distribution(10, "direct")


@case("Monte Carlo to 3 digits")
def monte_carlo() -> Work:
    """The time for the rarest M to reach a relative error of 5e-4 at 95% confidence, scaled up
    from a million networks."""
    import symctsn as ct

    rarest, count = float(min(ct.distribution(10))), 10**6
    needed = (1.96 / 5e-4) ** 2 * (1 - rarest) / rarest
    sample = ct.sample
    sample(10, count=100, seed=1)

    def work() -> object:
        start = time.perf_counter()
        counts = sample(10, count=count, seed=1).counts
        seconds = (time.perf_counter() - start) * needed / count
        return {"seconds": seconds, "answer": [hits / count for hits in counts]}

    return work


def _distribution(n: int, method: str, digits: int = 30, **ranges: Any) -> Work:
    ct = _loaded()
    return lambda: list(ct.distribution(n, ct.Ensemble(**ranges), digits=digits, method=method))


def _first_call(method: str) -> Work:
    ct = _loaded(wholly=False)
    return lambda: list(ct.distribution(10, method=method))


def _one(n: int, m: int, method: str) -> Work:
    ct = _loaded()
    return lambda: [ct.probability(n, m, method=method)]


def _register(label: str, key: str, prepare: Callable[[], Work], **targets: Any) -> None:
    def wrapped() -> Work:
        return prepare()

    case(label, key=key, **targets)(wrapped)


def _both(
    label: str,
    key: str,
    prepare: Callable[[str], Work],
    seconds: tuple[float | None, float | None] = (None, None),
    megabytes: float | None = None,
) -> None:
    """A case by quadrature, and one by the certified method whose answer must be the same."""
    first = f"{key}_quadrature"
    for method, limit in zip(("quadrature", "certified"), seconds, strict=True):
        check = {"against": first, "agree": 0.0} if method == "certified" else {}
        work = partial(prepare, method)
        _register(
            f"{label}, {method}",
            f"{key}_{method}",
            work,
            seconds=limit,
            megabytes=megabytes,
            **check,
        )


for _method, _speedup in (("quadrature", 200), ("certified", 1000)):
    _register(f"N = 10, first call, {_method}", f"first_{_method}", partial(_first_call, _method))
    _work = partial(_distribution, 10, _method)
    _register(
        f"N = 10, {_method}",
        f"n10_{_method}",
        _work,
        against="paper",
        speedup=_speedup,
        agree=1e-25,
    )
_register(
    "N = 10, quadrature",
    "n10_sampled",
    partial(_distribution, 10, "quadrature"),
    against="monte_carlo",
    agree=0.2,  # A million networks give the rarest M to about 4%.
)
_both("N = 20", "n20", partial(_distribution, 20), (1, None))
_both("N = 50", "n50", partial(_distribution, 50), (2, 0.6))
_both("N = 100", "n100", partial(_distribution, 100), (15, 6), megabytes=1000)
_both("N = 200", "large", partial(_distribution, 200))
_both("N = 100, weights ±0.2", "weak", partial(_distribution, 100, weight=(-0.2, 0.2)))
_both("N = 50, weights [−3.7, 8.13]", "skewed", partial(_distribution, 50, **SKEWED), (8, 2.5))
_both("`probability(1000, 999)`", "near", partial(_one, 1000, 999), (15, 30))
_both("`probability(1000, 990)`", "near10", partial(_one, 1000, 990))
_both("N = 10 at 250 digits", "digits250", partial(_distribution, 10, digits=250))
_both("N = 10 at 1000 digits", "digits", partial(_distribution, 10, digits=1000), (60, 1))
_both("N = 50, connectivity 0.3", "sparse", partial(_distribution, 50, connectivity=0.3))
_both("N = 50, tanh", "tanh", partial(_distribution, 50, sigmoid="tanh"))
_register("N = 50, erf", "erf", partial(_distribution, 50, "quadrature", sigmoid="erf"))


@case("Curves over N = 1 to 50", against="n50_quadrature", speedup=1 / 15, agree=0.0)
def curves() -> Work:
    ct = _loaded()
    return lambda: list(ct.curves(range(1, 51))[-1])


def _loop(count: int) -> Work:
    ct = _loaded()

    def work() -> None:
        for k in range(count):
            ct.distribution(5, ct.Ensemble(weight=(-3, 5 + k / 100), self_weight=(-5, 6 + k / 100)))

    return work


for _count in (50, 500):
    _register(f"N = 5 for {_count} ensembles in turn", f"loop{_count}", partial(_loop, _count))


def _graph(n: int, question: str = "distribution") -> Work:
    """A graph in which no two elements are interchangeable, which is the hardest kind."""
    ct = _loaded()
    edges = [
        (i, j) for i in range(n) for j in range(n) if (j - i) % n in (1, 3) or math.gcd(i, j) > 2
    ]
    return lambda: list(getattr(ct, question)(ct.Architecture(n, edges)))


_register("Any graph of 8 elements", "graph8", partial(_graph, 8), seconds=3)
_register("Any graph of 10 elements", "graph10", partial(_graph, 10), seconds=60)
_register("Its elements' chances", "graph10_elements", partial(_graph, 10, "element_probabilities"))


@case("The 7-5-2 agent", seconds=10)
def agent() -> Work:
    ct = _loaded()
    return lambda: list(ct.distribution(ct.Architecture.layered([7, 5, 2], recurrent=[1])))
