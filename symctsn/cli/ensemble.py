"""The options that describe an ensemble. They override those of its file."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from typer import Option

from symctsn.base.errors import InputError, quote
from symctsn.cli.options import offer, spread, text_option

if TYPE_CHECKING:
    from symctsn.model.ensemble import Ensemble

EnsembleOptions: TypeAlias = "Ensemble"
"""The type of the parameter that `with_ensemble` replaces by the ensemble's options."""

Pair = tuple[str, str] | None


def _range(name: str, what: str) -> Any:
    return text_option(f"--{name}", "LO HI", f"Range of the {what}.", "-10 10")


def _normal(name: str) -> Any:
    return text_option(f"--{name}-normal", "MEAN SD", f"A normal law in place of --{name}.")


def _clamp_rule(value: str) -> tuple[str, dict[str, str]]:
    """An entry of `elements`, from one `--clamp`. The name may itself hold "="."""
    name, _, status = (part.strip() for part in value.rpartition("="))
    if not name or status.upper() not in ("ON", "OFF"):
        raise InputError(f"--clamp needs NAME=ON or NAME=OFF, not {quote(value)}")
    return name, {"clamp": status}


def _ensemble(
    bias: Annotated[Pair, _range("bias", "biases")] = None,
    weight: Annotated[Pair, _range("weight", "coupling weights")] = None,
    self_weight: Annotated[Pair, _range("self-weight", "self-weights")] = None,
    bias_normal: Annotated[Pair, _normal("bias")] = None,
    weight_normal: Annotated[Pair, _normal("weight")] = None,
    self_weight_normal: Annotated[Pair, _normal("self-weight")] = None,
    inputs: Annotated[
        Pair, text_option("--input", "LO HI", "Interval of every element's external input.", "0 0")
    ] = None,
    sigmoid: Annotated[
        str | None,
        text_option(
            "--sigmoid",
            "NAME",
            "logistic, tanh, erf, arctan, algebraic or hill:N.",
            "logistic",
            offer("logistic", "tanh", "erf", "arctan", "algebraic", "hill"),
        ),
    ] = None,
    gain: Annotated[
        str | None, text_option("--gain", "G", "Use the sigmoid of G times x.", "1")
    ] = None,
    sigmoid_range: Annotated[
        Pair, text_option("--sigmoid-range", "LO HI", "Scale the sigmoid to run from LO to HI.")
    ] = None,
    connectivity: Annotated[
        str | None, text_option("--connectivity", "P", "Chance that each coupling is present.", "1")
    ] = None,
    center_crossing: Annotated[
        bool,
        Option(
            "--center-crossing",
            help="Make each bias an offset from its center-crossing value. For none, --bias 0 0.",
        ),
    ] = False,
    clamps: Annotated[
        list[str] | None,
        text_option("--clamp", "NAME=OFF", "Hold an element OFF, or ON. May be repeated."),
    ] = None,
    ensemble_file: Annotated[
        Path | None,
        text_option(
            "--ensemble", "FILE", "Any laws, for any elements, in TOML. Options override it."
        ),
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
    given["sigmoid"] = Sigmoid(
        base.sigmoid.form if sigmoid is None else sigmoid,
        base.sigmoid.gain if gain is None else gain,
        base.sigmoid.range if sigmoid_range is None else sigmoid_range,
    )
    given["center_crossing"] = center_crossing or base.center_crossing
    given["elements"] = [*base.elements, *map(_clamp_rule, clamps or [])]
    return replace(base, **{name: value for name, value in given.items() if value is not None})


with_ensemble = spread("ensemble", _ensemble)
