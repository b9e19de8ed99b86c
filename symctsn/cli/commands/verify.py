"""`symctsn verify`."""

from typing import Annotated

from typer import Argument, Exit, Option

from symctsn.base.errors import InputError
from symctsn.cli import options, output


def command(
    ids: Annotated[
        list[str] | None,
        Argument(metavar="ID", help="Formulas to show in full; by default, a summary of all."),
    ] = None,
    *,
    section: Annotated[
        str | None, Option("--section", metavar="S", help="Check only a section, such as 5 or A.3.")
    ] = None,
    only: Annotated[
        str | None,
        Option(
            "--only",
            metavar="VERDICT",
            help="Show only fails, conditional, holds or unknown.",
            autocompletion=options.offer("fails", "conditional", "holds", "unknown"),
        ),
    ] = None,
    steps: Annotated[
        bool, Option("--steps", help="Show the derivation of each ID, step by step.")
    ] = False,
    form: options.Format = "table",
) -> None:
    """Check the paper's formulas against derivations from the definitions.

    The exit status is 0 if every formula is decided and every correction passes, and otherwise 1.

    \b
    Examples:
      symctsn verify
      symctsn verify eq-3.3 theta-R
      symctsn verify G-A-R --steps
      symctsn verify --section A.3 --only fails
      symctsn verify --format latex > errata.tex
    """
    out = output.Output(form)
    if steps and not ids:
        raise InputError("--steps needs the ID of a formula, as in verify G-A-R --steps")

    from symctsn.display.errata import as_latex, steps_as_latex
    from symctsn.paper.steps import together
    from symctsn.paper.verification import verify

    audit = verify(*ids or (), section=section, only=only)
    if steps:
        derivations = [finding.steps for finding in audit.values()]
        if out.form == "latex":
            output.show(steps_as_latex(derivations))
        elif out.form == "table":
            output.show("\n\n".join(map(repr, derivations)))
        else:
            out.show(together(derivations))
    elif out.form == "latex":
        output.show(as_latex(audit, bool(ids)))
    elif out.form == "table" and ids and audit:
        output.show("\n\n".join(map(repr, audit.values())))
    else:
        out.emit(audit)
    if not audit.passed:
        raise Exit(1)
