"""Turn SymPy expressions into a list of steps, in any kind of number."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy

Translation = tuple[Callable[..., Any], Sequence[sympy.Basic]]
"""The operation for the head of an expression, and the operands that it takes."""

ARITHMETIC: dict[str, Callable[..., Any]] = {
    "Add": lambda first, *rest: sum(rest, first),
    "Mul": lambda first, *rest: math.prod(rest, start=first),
    "Pow": pow,
    "Abs": abs,
}


def compile_steps(
    translate: Callable[[sympy.Basic], Translation],
    symbols: Sequence[sympy.Symbol],
    expressions: Sequence[sympy.Expr],
    named: Mapping[sympy.Symbol, sympy.Expr],
) -> Callable[..., list[Any]]:
    """A function from one number per symbol to one per expression. Shared parts are done once.

    Any other symbol stands for the expression that it has in `named`.
    """
    slots = {symbol: index for index, symbol in enumerate(symbols)}
    program: list[tuple[Callable[..., Any], list[int]]] = []

    def place(node: sympy.Basic) -> int:
        if node not in slots:
            step, arguments = translate(named.get(node, node))
            program.append((step, [place(argument) for argument in arguments]))
            slots[node] = len(slots)
        return slots[node]

    outputs = [place(expression) for expression in expressions]

    def run(*inputs: Any) -> list[Any]:
        values = list(inputs)
        at = values.__getitem__
        for step, arguments in program:
            values.append(step(*map(at, arguments)))
        return [*map(at, outputs)]

    return run
