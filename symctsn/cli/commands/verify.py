"""`symctsn verify`."""

from typing import Annotated

from typer import Argument, Exit

from symctsn.cli import options, output


def command(
    ids: Annotated[
        list[str] | None,
        Argument(metavar="ID", help="Formulas to show in full; by default, a summary of all."),
    ] = None,
    *,
    form: options.Format = "table",
) -> None:
    """Check the paper's formulas against derivations from the definitions.

    The exit status is 0 if every formula is decided and every correction passes, and otherwise 1.

    \b
    Examples:
      symctsn verify
      symctsn verify eq-3.3 theta-R
      symctsn verify --format latex > errata.tex
    """
    form = options.read_format(form)

    from symctsn.display import audit_report
    from symctsn.display import errata as audit_errata
    from symctsn.paper.verification import verify

    audit = verify(*ids or ())
    if form in ("table", "latex"):
        output.show(
            (audit_report.as_table if form == "table" else audit_errata.as_latex)(audit, bool(ids))
        )
    else:
        output.show((audit_report.as_csv if form == "csv" else audit_report.as_json)(audit))
    if not audit.passed:
        raise Exit(1)
