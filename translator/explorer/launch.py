"""What `poql serve` was started with, and the command that starts it again.

>>> launch = Launch(("my log.csv", "--ties=touching", "--port", "80"))
>>> print(launch.with_options(["--ties", "rows"]).command)
poql serve 'my log.csv' --port 80 --ties rows
"""

from __future__ import annotations

import os
import shlex
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..language.own import OwnRules
from ..sources.file import File


@dataclass(frozen=True)
class Launch:
    arguments: tuple[str, ...]
    """As they were typed."""
    own: OwnRules = field(default_factory=OwnRules)
    rule_files: tuple[File, ...] = ()

    @property
    def command(self) -> str:
        words = ["poql", "serve", *self.arguments]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

    def with_options(self, options: Sequence[str]) -> Launch:
        """`options` are flags with a value each. They replace those that have the same flags."""
        arguments = self.arguments
        end = arguments.index("--") if "--" in arguments else len(arguments)
        flags, kept, words = options[::2], [], iter(arguments[:end])
        for word in words:
            if word in flags:
                next(words, None)  # its value
            elif word.partition("=")[0] not in flags:
                kept.append(word)
        return replace(self, arguments=(*kept, *options, *arguments[end:]))
