r"""Text as clingo terms and comments.

>>> print(string('say "hi"\n'), comment("two\nlines"))
"say \"hi\"\n" % two\nlines
"""

import re
from functools import lru_cache

from clingo import String

from ..text import visible

# A C string cannot hold these. U+FFFF, which is no character, stands in with their code.
_UNREPRESENTABLE = re.compile(r"[\x00\ud800-\udfff\uffff]")


@lru_cache(maxsize=1024)
def string(text: str) -> str:
    """A string term. Different texts always give different terms."""
    return str(String(_UNREPRESENTABLE.sub(lambda found: f"\uffff{ord(found[0]):04x}", text)))


def comment(text: str) -> str:
    return f"% {visible(text)}"
