"""`symctsn limit`."""

from typing import Annotated

from typer import Context

from symctsn.base.errors import InputError
from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble
from symctsn.cli.options import text_option


@with_ensemble
def command(
    context: Context,
    degree: Annotated[
        str | None,
        text_option("--degree", "K", "Use connectivity K/N, in place of weights divided by N."),
    ] = None,
    vary: Annotated[
        str | None,
        text_option(
            "--vary",
            "NAME",
            "Follow the limit as this law widens: bias, weight or self-weight.",
            tab=options.offer("bias", "weight", "self-weight"),
        ),
    ] = None,
    within: Annotated[
        tuple[str, str] | None,
        text_option("--within", "LO HI", "The half-widths, or standard deviations, for --vary."),
    ] = None,
    sizes: Annotated[
        str | None,
        text_option("--sizes", "N", "Sizes to lay over the --plot of --vary, with commas between."),
    ] = None,
    *,
    ensemble: EnsembleOptions,
    digits: options.Digits = "30",
    form: options.Format = "table",
    plot: options.Plot = None,
    log: options.Log = False,
) -> None:
    """The shares ON, OFF and ACTIVE as N grows without bound, and where they jump.

    \b
    Examples:
      symctsn limit --weight -20 20
      symctsn limit --degree 3 --digits 10
      symctsn limit --bias 3 6 --vary weight --within 20 45 --sizes 30,100 --plot limit.png
    """
    from symctsn.questions.limit import large_n_limit, read_scaling
    from symctsn.ranges.transitions import limit_curve
    from symctsn.ranges.transitions.result import read_sizes

    out = output.Output(form, plot, log=log)
    if vary is None and within is None:
        if sizes is not None or log:
            option = "--log" if log else "--sizes"
            raise InputError(f"{option} is for the picture of a curve; give --vary and --within")
        limit = large_n_limit(ensemble, degree=degree, digits=options.read_digits(digits))
        out.emit(limit)
        if out.form in ("csv", "latex") and limit.note:
            output.note(f"note: {limit.note}")
        return
    if vary is None or within is None:
        raise InputError("a curve needs a law and its scales; give --vary NAME and --within LO HI")
    if sizes is not None and plot is None:
        raise InputError("--sizes are laid over a picture; give --plot FILE too")
    options.warn_of_unused(context, ["digits"], "with --vary")
    _, exact_degree = read_scaling(ensemble, degree)
    finite = [] if sizes is None else read_sizes(options.read_sizes(sizes), exact_degree)
    out.emit(limit_curve(ensemble, vary=vary, within=within, degree=degree), sizes=finite)
