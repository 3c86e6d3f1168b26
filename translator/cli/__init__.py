"""The `poql` command."""

import atexit
import gc
import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

import click

from .. import signals
from ..engine.solving import background
from ..errors import PoqlError, Undecided
from ..text import visible_lines
from ..version import VERSION
from .console import redirect_as_utf8, running

_BAD_INPUT = 2
_UNDECIDED = 3
_INTERRUPTED = 130
_CLOSED_PIPE = 141
_TERMINATED = 143

# Only the module of the command that is run gets imported.
_MODULES = {
    "logs": ("query", "info", "compile"),
    "tallying": ("instances", "gaps"),
    "explain": ("explain",),
    "explorer": ("serve",),
    "mining": ("check", "mine", "learn"),
    "reasoning": ("equivalent", "implies", "example", "verify"),
    "experiments": ("generate", "experiment"),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for names in _MODULES.values() for name in names]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # For an unknown name, click wants all commands, to suggest the nearest.
        for module in [each for each, names in _MODULES.items() if cmd_name in names] or _MODULES:
            for found in vars(import_module(f".{module}", __name__)).values():
                if isinstance(found, click.Command):
                    self.add_command(found)
        return super().get_command(ctx, cmd_name)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        """As the process's own program. Tests and hosts call `main`, which leaves it be."""
        redirect_as_utf8()
        gc.freeze()  # what the imports made stays, so no collection need go through it again
        try:
            # On Windows, click would take the * and ~ of a query for paths.
            return self.main(*arguments, **{"windows_expand_args": False, **options})
        except SystemExit as end:
            if background.busy() and isinstance(end.code, int):
                _leave(end.code)
            raise

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with signals.insistent(), running():
                return super().invoke(ctx)
        except Undecided as error:
            click.echo(str(error), err=True)
            ctx.exit(_UNDECIDED)
        except signals.Terminated:
            ctx.exit(_TERMINATED)
        except KeyboardInterrupt:
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:
            # Python flushes once more as it exits, and would complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(_CLOSED_PIPE)
        except (PoqlError, OSError) as error:  # the latter for a full disk behind stdout, say
            click.echo(f"error: {visible_lines(str(error))}", err=True)
            ctx.exit(_BAD_INPUT)


def _leave(status: int) -> NoReturn:
    """Clean up and go, without waiting for a grounding that has been abandoned."""
    try:
        atexit.unregister(background.finish)
        atexit._run_exitfuncs()  # these remove temporary folders and stop a local cluster
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
    finally:
        os._exit(status)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="poql", message="%(prog)s %(version)s")
def main() -> None:
    """Query event logs whose activities overlap in time.

    \b
      poql info loans.xes.gz
      poql query loans.xes.gz "'Check' isDF 'Decide' AND NOT('Reject' isE)"

    \b
    A leaf is one of
      'A' isC, isS or isE     contained, a start, an end
      'A' isDF or isEF 'B'    directly or eventually followed
      'A' isDP or isEP 'B'    directly or eventually preceded
      'A' isP 'B'             parallel
    It may end in a cardinality such as >= 2, and one side may be ANY{'A', 'B'}
    or ALL{'A', 'B'}. Join leaves with NOT, AND, OR and ->. For time and data:
      'A'[amount > 100] isEF 'B' WITHIN 1h SAME resource AND CASE[duration > 2w]

    Exit status: 0 done, 1 the claim fails or no example exists, 2 bad input, 3 undecided.
    """
