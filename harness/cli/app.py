"""The list of commands, and the exit status for each kind of failure."""

import sys
from importlib import import_module
from importlib.util import find_spec

import typer

from harness.errors import InputError, SolverError

COMMANDS = ("solve", "run", "check", "report", "generate", "audit", "hunt")

app = typer.Typer(
    help="Order the rows of a 0/1 matrix for the most bandpasses, and check what is claimed.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.callback()(lambda: None)
for _name in COMMANDS:
    if find_spec(f"harness.cli.{_name}"):
        app.command(_name)(import_module(f"harness.cli.{_name}").command)


def main(args: list[str] | None = None) -> None:
    """Exit with 0 if fine, 1 on a failed check or solver, 2 on bad input, 130 on Ctrl-C."""
    try:
        app(args, prog_name="bandpass")
    except (InputError, SolverError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1 if isinstance(error, SolverError) else 2)
    except KeyboardInterrupt:
        sys.exit(130)
