"""The command that opens the explorer."""

import os
import sys
import warnings
import webbrowser
from pathlib import Path
from typing import Any

import click

from ..errors import PoqlWarning, warn
from ..explorer.launch import Launch
from ..language.semantics import AnySemantics, named
from ..library.log import read_log
from ..sources.file import File
from . import options
from .console import show


class _Remembering(click.Command):
    """Keeps its arguments as they were typed, so that the page can say how to restart."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["poql.arguments"] = tuple(args)
        return super().parse_args(ctx, args)


@click.command(cls=_Remembering)
@click.argument("log")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8765,
    show_default=True,
    help="0 takes any free port.",
)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--browser/--no-browser", default=True, help="Open the page, on a desktop.")
@options.semantics
@options.reading
def serve(
    log: str, port: int, host: str, browser: bool, semantics: AnySemantics, **reading: Any
) -> None:
    """Explore the variants of LOG in a browser, with a query editor."""
    from ..explorer import server

    given, meaning = click.get_current_context().meta, named(semantics)
    rule_files = (File.of(path) for path in given["poql.asp"] if Path(path).expanduser().is_file())
    launch = Launch(given["poql.arguments"], meaning.own, tuple(rule_files))
    loaded = read_log(log, **reading)
    if host not in ("127.0.0.1", "::1", "localhost"):
        warn([f"there is no login: whoever can reach {host} can read the whole log"])
    warnings.simplefilter("ignore", PoqlWarning)  # the page shows those about queries

    def ready(address: str) -> None:
        if meaning.name != "paper":
            address += f"#semantics={meaning.name}"
        show(f"Serving {address} (Ctrl-C stops)")
        # Without a desktop, webbrowser would start a text browser in this terminal.
        desktop = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
        if browser and desktop and sys.stdout.isatty():
            webbrowser.open(address)

    server.serve(loaded, Path(log).name, host, port, launch, ready)
