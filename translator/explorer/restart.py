"""The command that starts the server again, for what the page itself cannot change.

>>> print(restart_command(["my log.csv", "--ties=touching", "--port", "80"], ["--ties", "rows"]))
poql serve 'my log.csv' --port 80 --ties rows
"""

import os
import shlex
import subprocess
from collections.abc import Sequence


def restart_command(arguments: Sequence[str], options: Sequence[str] = ()) -> str:
    """`arguments` are those of `poql serve`, and `options` are flags with a value each."""
    words = ["poql", "serve", *with_options(arguments, options)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def with_options(arguments: Sequence[str], options: Sequence[str]) -> list[str]:
    """The arguments, with these options in place of those that have the same flags."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    flags, kept, words = options[::2], [], iter(arguments[:end])
    for word in words:
        if word in flags:
            next(words, None)  # its value
        elif word.partition("=")[0] not in flags:
            kept.append(word)
    return [*kept, *options, *arguments[end:]]
