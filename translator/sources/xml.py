"""XML as a stream of elements, strictly parsed and with no external entity."""

import re
from collections.abc import Iterator
from itertools import count
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..errors import LogError
from ..text import quoted
from . import decoding
from .file import File
from .source import Request

LINE = " line"
"""An attribute that we add to the elements given and their children. XML has no such name."""

MAX_DEPTH = 100
MAX_ENTITY_LENGTH = 100_000
MAX_TOKEN_LENGTH = 16 * 2**20
MAX_TAGS = 5_000_000  # in one trace, which is held in memory whole

_BLOCK = 2**16
_CUT_SHORT = ("no element found", "unclosed token", "partial character", "unclosed CDATA section")


def blocks(file: File, request: Request) -> Iterator[str]:
    with decoding.text_of(file, decoding.stated(file, request.encoding) or "utf-8", None) as text:
        # A blank line before the declaration is a common slip, and harmless.
        yield re.sub(r"\A(\s+)(<\?xml[^>]*>)", r"\2\1", text.read(_BLOCK))
        # The first blocks are small, since the XES reader learns the keys from them slowly.
        for number in count():
            if not (block := text.read(_BLOCK << min(number // 6, 5))):
                return
            yield block


class Parser:
    """Gives the elements that lie `depth` below the root as they close, without tag prefixes."""

    def __init__(self, depth: int, keep_text: bool = False) -> None:
        self.root = Element("")
        self.has_doctype = False
        self._depth = depth
        self._open: list[Element] = []
        self._closed: list[Element] = []
        self._entities: dict[str, int] = {}
        self._fed = self._tags = 0
        self._builder = TreeBuilder()
        self._expat = expat.ParserCreate()
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.StartDoctypeDeclHandler = self._doctype
        self._expat.EntityDeclHandler = self._entity
        self._expat.SkippedEntityHandler = self._refuse_entity
        if keep_text:
            self._expat.CharacterDataHandler = self._builder.data
        if hasattr(self._expat, "SetReparseDeferralEnabled"):
            self._expat.SetReparseDeferralEnabled(False)

    def feed(self, text: str, final: bool = False) -> list[Element]:
        try:
            self._expat.Parse(text, final)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code) or ""
            if reason in _CUT_SHORT:
                reason = "the file ends in mid-document, so it is truncated"
            elif "amplification" in reason:
                reason = "entities expand past the limit of 100 times the file's size"
            raise LogError(f"line {error.lineno}: malformed XML: {reason}") from None
        except UnicodeError:
            raise self._error("malformed XML: a character that is not Unicode") from None
        self._fed += len(text)
        if self._fed - self._expat.CurrentByteIndex > MAX_TOKEN_LENGTH and not final:
            raise self._error(f"a tag is longer than the limit of {MAX_TOKEN_LENGTH:,} characters")
        closed, self._closed = self._closed, []
        self._tags = 0 if closed else self._tags + text.count("<")
        if self._tags > MAX_TAGS:
            raise self._error(f"one trace has more than the limit of {MAX_TAGS:,} tags")
        return closed

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        element = self._builder.start(tag.rpartition(":")[2], attributes)
        depth = len(self._open)
        self._open.append(element)
        if not depth:
            self.root = element
        elif depth <= self._depth + 1:
            element.set(LINE, str(self._expat.CurrentLineNumber))
        elif depth > MAX_DEPTH:
            raise self._error(f"elements nest deeper than the limit of {MAX_DEPTH}")

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        self._builder.end(element.tag)
        if len(self._open) == self._depth:
            self._closed.append(element)
            self._open[-1].remove(element)

    def _doctype(self, name: str, system: str | None, public: str | None, internal: int) -> None:
        self.has_doctype = True
        if system:  # with one, expat drops an unknown entity from a value without a word
            raise self._error(f"the external document type {quoted(system)} is never loaded")

    def _entity(self, name: str, is_parameter: int, value: str | None, *where: object) -> None:
        if value is None or is_parameter:
            self._refuse_entity(name, is_parameter)
            return
        known = self._entities
        known[name] = len(value) + sum(known.get(n, 0) for n in re.findall(r"&([^&;]+);", value))
        if known[name] > MAX_ENTITY_LENGTH:
            raise self._error(
                f"the entity {quoted(name)} expands past the limit of "
                f"{MAX_ENTITY_LENGTH:,} characters"
            )

    def _refuse_entity(self, name: str, is_parameter: int) -> None:
        raise self._error(
            f"{quoted(name)} is an external or parameter entity, which is never resolved"
        )

    def _error(self, reason: str) -> LogError:
        return LogError(f"line {self._expat.CurrentLineNumber}: {reason}")
