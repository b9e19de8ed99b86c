"""The parameters and errors that public functions share, each described once."""

import re
import textwrap
from typing import TypeVar

from symctsn.base import limits

Function = TypeVar("Function")

_SHARED = f"""
n : int or Architecture
    The size N of a complete network, or a graph.
m : int or str
    The number M of ACTIVE elements: a count, "N", or "N-K" for K fewer than all.
side : {{"R", "L"}}
    "R" is the boundary between ACTIVE and ON, and "L" that between OFF and ACTIVE.
on : int, default 0
    The element's inputs that are ON: the paper's U.
active : int, default 0
    Its inputs that are ACTIVE: the paper's A.
off : int, default 0
    Its inputs that are OFF: the paper's D. They matter only if the sigmoid's lower
    limit is not 0.
ensemble : Ensemble, optional
    The laws from which networks are drawn. By default the biases, weights and
    self-weights are uniform on [−10, 10], and the sigmoid is the logistic function.
digits : int, default 30
    Significant digits, up to {limits.MAX_DIGITS}, however small the value.
method : {{"quadrature", "certified", "direct", "gaussian"}}, default "quadrature"
    How χ is found. "quadrature" takes any sigmoid and law, and estimates its error.
    "certified" proves its error, for the logistic function and tanh with no normal
    law. "direct" is the paper's own quadrature of ρ·F, for the logistic function with no
    normal law; it is slow. "gaussian" is the approximation of section 8, for the
    logistic function.
bistable : bool, default False
    Also require every self-weight to be above the critical weight, which gives the
    paper's P(R) in place of P(R̃) (Eq. 2.2).
tolerance : float or str, optional
    An absolute error, such as 1e-12, in place of `digits` and `method`. It serves
    complete networks, at any connectivity, of up to {limits.MAX_LARGE} elements that are all
    alike. Values are then Python floats that have their own `error`.
near : mapping, optional
    A number for each symbol in the ensemble's bounds, as in ``{{b: 10}}``. The closed form
    differs from one region of the bounds to another, and this point chooses the region.
symbol : sympy.Symbol, optional
    Your own symbol, to take the place of the variable `symctsn.x` or `symctsn.w`.
    It may not share its name with a symbolic bound.
sigmoid : Sigmoid or str or sympy.Expr, default "logistic"
    The coupling function ξ, or a form that `Sigmoid` takes.
inputs : pair of numbers, optional
    An interval of external input, which replaces that of every neuron.
input_of : mapping, optional
    Intervals by a neuron's name, which then replace single ones.
input : number or array_like or mapping, optional
    The constant external input I: one value for all elements, one for each, or values by
    name. It is required wherever an element's input is an interval. It replaces that
    element's own input, and anything that sensors send to it.
time_constant : law, optional
    The law of each time constant, such as the range (0.5, 10). It changes no other draw.
    By default they are 1.
signed : bool, default False
    Give each edge the sign that it has in the source.
self_loops : {{"all", "listed"}}, default "all"
    With "listed", only the elements that have a self-loop have a self-weight.
path : str or os.PathLike
    The file.
encoding : str, optional
    A legacy code page, such as "cp1251". Unicode needs none.
ax : matplotlib.axes.Axes, optional
    Where to draw. By default, on a new figure of pyplot's.
LimitError
    If the size, or the estimated time, is past a limit. The message says what to try.
PrecisionError
    If the accuracy asked for cannot be reached.
"""
_ENTRIES = {entry.split()[0]: entry for entry in re.split(r"\n(?=\S)", _SHARED.strip())}
_NAME = f"(?:{'|'.join(_ENTRIES)})"
_BARE_NAMES = re.compile(rf"^( *)({_NAME}(?:, {_NAME})*)$(?!\n\1 )", re.MULTILINE)


def documented(function: Function) -> Function:
    """In its docstring, replace each line of names with no description, such as `n, digits`."""

    def entries(line: re.Match[str]) -> str:
        return textwrap.indent("\n".join(map(_ENTRIES.__getitem__, line[2].split(", "))), line[1])

    function.__doc__ = function.__doc__ and _BARE_NAMES.sub(entries, function.__doc__)
    return function
