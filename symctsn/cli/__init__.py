"""The `symctsn` command. Its modules import the mathematics only when a command runs."""

import gc
import io
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any

import typer

from symctsn.base import interrupts
from symctsn.base.errors import SymctsnError, SymctsnWarning
from symctsn.base.version import VERSION
from symctsn.cli.output import discard_output, note, show

COMMANDS = (
    "probability",
    "chi",
    "density",
    "verify",
    "sample",
    "screen",
    "figures",
    "classify",
    "portraits",
    "sweep",
    "tune",
    "limit",
)

_BAD_INPUT, _INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    given = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    if sys.stdout is None:
        note("error: stdout is closed; redirect it to a file instead")
        return _BAD_INPUT
    _tolerate_any_encoding()
    digit_limit, collection = sys.get_int_max_str_digits(), gc.get_threshold()
    try:
        gc.set_threshold(100_000)  # Importing SymPy, or a large table, makes little garbage.
        sys.set_int_max_str_digits(0)  # Exact coefficients can run to thousands of digits.
        with interrupts.enforced(), warnings.catch_warnings():
            warnings.simplefilter("default", SymctsnWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
            status = application()(given, prog_name="symctsn", standalone_mode=False)
        return int(status or 0)
    except (KeyboardInterrupt, typer.Abort):
        return _INTERRUPTED
    except (BrokenPipeError, SystemExit) as stop:
        # Typer exits after completion, and also turns a closed pipe into an exit.
        if isinstance(stop, SystemExit) and not isinstance(stop.__context__, OSError):
            return int(stop.code or 0)
        discard_output()
        return 0
    except typer.TyperException as error:
        note(f"error: {_usage_message(error)}")
    except SymctsnError as error:
        note(f"error: {error}")
    except OSError as error:
        note(f"error: cannot use {error.filename or 'the output'}: {error.strerror or error}")
        discard_output()
    except MemoryError:
        note("error: out of memory; try a smaller network, or fewer digits")
    finally:
        sys.set_int_max_str_digits(digit_limit)
        gc.set_threshold(*collection)
    return _BAD_INPUT


def application() -> typer.Typer:
    """Every command, with its options."""
    whole = typer.Typer(
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    whole.callback()(_root)
    for name in COMMANDS:
        module = import_module(f"{__name__}.commands.{name}")
        whole.command(name, cls=getattr(module, "Command", None))(module.command)
    return whole


def _show_version(context: typer.Context, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:  # That is so while a shell completes the line.
        show(f"symctsn {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """How likely is it that exactly M of a random sigmoidal network's N elements stay ACTIVE,
    while the rest are stuck ON or OFF?

    \b
    Examples:
      symctsn probability 10 --self-weight -5 15 --digits 50
      symctsn density R --on 2 --active 3
      symctsn tune 3 --vary bias --at-least 0.4
      symctsn COMMAND --help
    """


def _usage_message(error: Any) -> str:
    message = " ".join(error.format_message().split())
    if re.match(r"No such option:? '?-[\d.]", message):
        return "N, M and other counts cannot be negative; give a whole number"
    command = error.ctx.command_path if getattr(error, "ctx", None) else "symctsn"
    return f"{message.rstrip('.')}; see {command} --help"


def _tolerate_any_encoding() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
