"""The `kbread` command."""

import importlib
import os
import pkgutil
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from ..kb.errors import KbreadError
from . import commands
from .console import messages


def _show_version(asked: bool) -> None:
    if asked:
        print(f"kbread {version('kbread')}")
        raise typer.Exit


def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Read text to grow a knowledge base. Start with `kbread demo`."""


def build_app() -> typer.Typer:
    """Each module in `commands` holds a function of its own name, and says in `GROUP` where help lists it."""
    app = typer.Typer(callback=_options, no_args_is_help=True, pretty_exceptions_enable=False)
    modules = [
        importlib.import_module(f"{commands.__name__}.{found.name}")
        for found in pkgutil.iter_modules(commands.__path__)
    ]
    for module in sorted(modules, key=lambda module: commands.GROUPS.index(module.GROUP)):
        name = module.__name__.rpartition(".")[2]
        app.command(name.replace("_", "-"), rich_help_panel=module.GROUP)(getattr(module, name))
    return app


def main(arguments: list[str] | None = None) -> None:
    try:
        with messages():
            build_app()(arguments, prog_name="kbread")
    except KbreadError as error:
        print(f"kbread: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # else Python complains as it exits
        sys.exit(1)
