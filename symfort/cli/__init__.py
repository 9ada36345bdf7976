"""The command line: one thin module for each command. Heavy imports wait until it runs."""

import os
import sys

import typer

from symfort.cli import check, derive, fault, prove, study, transform
from symfort.cli.output import complain
from symfort.support.errors import SymfortError
from symfort.support.version import VERSION

_TAKES_MINUS = {"ignore_unknown_options": True}  # a formula or a value may begin with a minus sign

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.command("list")(derive.list_derivations)
app.command()(derive.derive)
app.command(context_settings=_TAKES_MINUS)(prove.prove)
app.command()(check.check)
app.command(context_settings=_TAKES_MINUS)(transform.transform)
app.command()(fault.fault)
app.command()(study.study)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"symfort {VERSION}")
        raise typer.Exit


@app.callback()
def _symfort(
    version: bool = typer.Option(
        False, "--version", is_eager=True, callback=_show_version, help="Show the version."
    ),
) -> None:
    """Symmetrical components, exactly: checked lecture notes, errata and fault studies."""


def main() -> None:
    try:
        try:
            app(prog_name="symfort")
        finally:
            sys.stdout.flush()
    except SymfortError as error:
        complain(f"symfort: {error}")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
