"""The options that describe an ensemble. They override those of its file."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from typer import Option

from symctsn.base.errors import InputError

if TYPE_CHECKING:
    from symctsn.model.ensemble import Ensemble

EnsembleOptions: TypeAlias = "Ensemble"
"""The type of the parameter that `with_ensemble` replaces by the ensemble's options."""

Pair = tuple[str, str] | None


def _option(name: str, metavar: str, what: str, usual: str | bool = False) -> Any:
    return Option(name, metavar=metavar, help=what, show_default=usual)


def _range(name: str, what: str) -> Any:
    return _option(f"--{name}", "LO HI", f"Range of the {what}.", "-10 10")


def _normal(name: str) -> Any:
    return _option(f"--{name}-normal", "MEAN SD", f"A normal law in place of --{name}.")


def _ensemble(
    bias: Annotated[Pair, _range("bias", "biases")] = None,
    weight: Annotated[Pair, _range("weight", "coupling weights")] = None,
    self_weight: Annotated[Pair, _range("self-weight", "self-weights")] = None,
    bias_normal: Annotated[Pair, _normal("bias")] = None,
    weight_normal: Annotated[Pair, _normal("weight")] = None,
    self_weight_normal: Annotated[Pair, _normal("self-weight")] = None,
    inputs: Annotated[
        Pair, _option("--input", "LO HI", "Interval of every element's external input.", "0 0")
    ] = None,
    sigmoid: Annotated[
        str | None,
        _option(
            "--sigmoid", "NAME", "logistic, tanh, erf, arctan, algebraic or hill:N.", "logistic"
        ),
    ] = None,
    gain: Annotated[
        str | None, _option("--gain", "G", "Use the sigmoid of G times x.", "1")
    ] = None,
    sigmoid_range: Annotated[
        Pair, _option("--sigmoid-range", "LO HI", "Scale the sigmoid to run from LO to HI.")
    ] = None,
    connectivity: Annotated[
        str | None, _option("--connectivity", "P", "Chance that each coupling is present.", "1")
    ] = None,
    ensemble_file: Annotated[
        Path | None,
        _option("--ensemble", "FILE", "Any laws, for any elements, in TOML. Options override it."),
    ] = None,
) -> "Ensemble":
    from dataclasses import replace

    from symctsn.model.ensemble import PARAMETERS, Ensemble
    from symctsn.model.laws.normal import Normal
    from symctsn.sigmoids.sigmoid import Sigmoid

    base = Ensemble()
    if ensemble_file is not None:
        from symctsn.files.ensemble import read_ensemble

        base = read_ensemble(ensemble_file)
    given: dict[str, Any] = {"input": inputs, "connectivity": connectivity}
    normals = bias_normal, weight_normal, self_weight_normal
    for name, ends, normal in zip(PARAMETERS, (bias, weight, self_weight), normals, strict=True):
        if ends and normal:
            option = f"--{name.replace('_', '-')}"
            raise InputError(f"{option} and {option}-normal are two laws; give one of them")
        given[name] = Normal(*normal) if normal else ends
    own = zip((sigmoid, gain, sigmoid_range), vars(base.sigmoid).values(), strict=True)
    given["sigmoid"] = Sigmoid(*(usual if value is None else value for value, usual in own))
    return replace(base, **{name: value for name, value in given.items() if value is not None})


def with_ensemble(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the ensemble's options, but for any of its own, in place of `ensemble`."""
    own = inspect.signature(command).parameters
    shared = {k: v for k, v in inspect.signature(_ensemble).parameters.items() if k not in own}
    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for each in own.values()
        for parameter in (shared.values() if each.name == "ensemble" else [each])
    ]

    @functools.wraps(command)
    def run(**options: Any) -> None:
        ensemble = _ensemble(**{name: options.pop(name) for name in shared})
        command(ensemble=ensemble, **options)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
