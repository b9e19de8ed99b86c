"""`symctsn figures`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from symctsn.base.errors import InputError
from symctsn.cli import output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble
from symctsn.cli.options import offer, was_given
from symctsn.display.canvas import PICTURE_FORMATS


@with_ensemble
def command(
    context: Context,
    names: Annotated[
        list[str] | None,
        Argument(metavar="NAME", help="1 to 8, A1, or a panel such as 6C. All if left out."),
    ] = None,
    *,
    out: Annotated[
        Path, Option("--out", metavar="DIR", help="The folder for the files; made if need be.")
    ] = Path("figures"),
    form: Annotated[
        str,
        Option(
            "--format",
            metavar="NAME",
            help="png, pdf or svg.",
            autocompletion=offer(*PICTURE_FORMATS),
        ),
    ] = "png",
    ensemble: EnsembleOptions,
) -> None:
    """Draw the paper's figures, for its ranges or for yours.

    A range that you do not give is the one in the figure's caption. Figures 1 and 5 show fixed
    weights, so only the sigmoid changes them. Each file's name is printed once it is written.

    \b
    Examples:
      symctsn figures --out figures
      symctsn figures 4 6C --format pdf
      symctsn figures 6 7 --bias -16 16 --sigmoid tanh --out tanh
    """
    from dataclasses import replace

    from symctsn.base import numbers
    from symctsn.display import canvas
    from symctsn.display.figures import catalogue, layout
    from symctsn.model.ensemble import PARAMETERS

    form = numbers.choice(form, "format", canvas.PICTURE_FORMATS)
    wanted = map(catalogue.read_name, names or catalogue.DESIGNS)
    files = {out / f"figure-{chosen.name}.{form}": chosen for chosen in wanted}
    for chosen in files.values():
        chosen.check(ensemble)
    _make_folder(out)
    for path in files:
        canvas.check_writable(path)
    left_out = [name for name in PARAMETERS if not _was_given(context, name)]
    for path, chosen in files.items():  # A slow figure shows a progress bar of its own.
        captioned = {name: getattr(chosen.design.caption, name) for name in left_out}
        with canvas.styled():
            sheet = layout.compose(canvas.new_figure(), chosen, replace(ensemble, **captioned))
            canvas.save(sheet, path)
        output.show(path)


def _was_given(context: Context, option: str) -> bool:
    """A file stands for a whole ensemble, so it takes nothing from a caption."""
    return any(was_given(context, name) for name in (option, f"{option}_normal", "ensemble_file"))


def _make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(
            f"cannot use {path} as a folder: {cause}; give --out a writable folder"
        ) from None
