"""The `poql` command."""

import os
import sys
from typing import Any

import click

from .. import signals
from ..errors import PoqlError, Undecided
from ..text import visible_lines
from ..version import VERSION
from . import experiments, explanation, explorer, logs, reasoning
from .console import running

_BAD_INPUT = 2
_UNDECIDED = 3
_INTERRUPTED = 130
_CLOSED_PIPE = 141


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            with signals.insistent(), running():
                return super().invoke(ctx)
        except Undecided as error:
            click.echo(str(error), err=True)
            ctx.exit(_UNDECIDED)
        except KeyboardInterrupt:
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:
            # Python flushes once more as it exits, and would complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(_CLOSED_PIPE)
        except (PoqlError, OSError) as error:  # the latter for a full disk behind stdout, say
            click.echo(f"error: {visible_lines(str(error))}", err=True)
            ctx.exit(_BAD_INPUT)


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
    A leaf is 'A' isC, isS or isE (contained, start, end), or 'A' isDF, isEF or
    isP 'B' (directly followed, eventually followed, parallel). It may end in a
    cardinality such as >= 2, and one side may be ANY{'A', 'B'} or ALL{'A', 'B'}.
    Join leaves with NOT, AND, OR and ->.

    Exit status: 0 done, 1 the claim fails or no example exists, 2 bad input, 3 undecided.
    """


for _module in (logs, explanation, reasoning, experiments, explorer):
    for _command in vars(_module).values():
        if isinstance(_command, click.Command):
            main.add_command(_command)
