"""XML as a stream of elements, strictly parsed and with no external entity."""

import re
from collections.abc import Iterator
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import count
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ...errors import LogError
from ...text import quoted
from .. import decoding
from ..file import File
from ..source import Request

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
        self._entities: dict[str, str] = {}
        self._fed = 0  # bytes
        self._unfinished = 0  # characters of a tag whose end has not come
        self._began, self._name, self._tags = 0, "", 0  # of the open element at `depth`
        self._held: list[str] = []
        self._tail = ""
        self._builder = TreeBuilder()
        self._expat = expat.ParserCreate("utf-8")
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.StartDoctypeDeclHandler = self._doctype
        self._expat.EndDoctypeDeclHandler = self._check_entities
        self._expat.EntityDeclHandler = self._entity
        self._expat.SkippedEntityHandler = self._refuse_entity
        if keep_text:
            self._expat.CharacterDataHandler = self._builder.data
        if hasattr(self._expat, "SetReparseDeferralEnabled"):
            self._expat.SetReparseDeferralEnabled(False)

    def feed(self, text: str, final: bool = False) -> list[Element]:
        waits = len(self._open) > self._depth and self._holds_back(text)
        self._tail = (self._tail + text[-100:])[-100:]
        if final or not waits:
            text, self._held = "".join(self._held) or text, []
            # Stop where a tag would be just too long, to see whether it has ended.
            while len(text) > (room := MAX_TOKEN_LENGTH - self._unfinished):
                self._parse(text[:room], False)
                text = text[room:]
            self._parse(text, final)
        closed, self._closed = self._closed, []
        return closed

    def _holds_back(self, text: str) -> bool:
        """Counting tags is far quicker than parsing them, so a trace waits until its end is in."""
        end = f"</{self._name}"
        overlap = self._tail[-len(end) :]
        self._held.append(text)
        inside, ended, _ = (overlap + text).partition(end)
        tags = inside.count("<") - overlap.count("<")
        # A "<" near the edge may begin the end tag.
        if self._tags + tags - ("<" in inside[-len(end) :] and not ended) > MAX_TAGS:
            raise self._error(f"one trace has more than the limit of {MAX_TAGS:,} tags")
        self._tags += text.count("<")
        return not ended and len(text) < 200 * (tags + 1)  # but not for a few very long ones

    def _parse(self, text: str, final: bool) -> None:
        began = self._began
        try:
            data = text.encode()
            self._expat.Parse(data, final)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code) or ""
            if reason in _CUT_SHORT:
                reason = "the file ends in mid-document, so it is truncated"
            elif "amplification" in reason:
                reason = "entities expand past the limit of 100 times the file's size"
            raise LogError(f"line {error.lineno}: malformed XML: {reason}") from None
        except UnicodeError:
            raise self._error("malformed XML: a character that is not Unicode") from None
        if self._began != began:
            self._tags = data.count(b"<", max(self._began - self._fed + 1, 0))
        self._fed += len(data)
        if (left := self._fed - max(self._expat.CurrentByteIndex, 0)) > len(data):
            self._unfinished += len(text)
        else:
            self._unfinished = len(data[len(data) - left :].decode(errors="ignore"))
        if self._unfinished >= MAX_TOKEN_LENGTH:
            raise self._error(f"a tag is longer than the limit of {MAX_TOKEN_LENGTH:,} characters")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        element = self._builder.start(tag.rpartition(":")[2], attributes)
        depth = len(self._open)
        self._open.append(element)
        if not depth:
            self.root = element
        elif depth <= self._depth + 1:
            element.set(LINE, str(self._expat.CurrentLineNumber))
            if depth == self._depth:
                self._began, self._name = self._expat.CurrentByteIndex, tag
        elif depth >= MAX_DEPTH:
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
        self._entities.setdefault(name, value or "")

    def _check_entities(self) -> None:
        parts = {name: re.split("&([^&;]+);", text) for name, text in self._entities.items()}
        lengths: dict[str, int] = {}
        with suppress(CycleError):  # expat refuses a circle, if it is ever used
            for name in TopologicalSorter({n: p[1::2] for n, p in parts.items()}).static_order():
                own = parts.get(name, ["&"])  # such as amp, which stands for one character
                lengths[name] = sum(map(len, own[::2])) + sum(lengths[n] for n in own[1::2])
                if lengths[name] > MAX_ENTITY_LENGTH:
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
