"""Bytes to text."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import LogError
from ..text import quoted
from .file import File

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BLOCK = 2**20


def text_encoding(name: str) -> str:
    try:
        b"abcd".decode(name, "ignore")  # refuses codecs such as zlib, which lookup() takes
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise LogError(f"unknown text encoding {quoted(name)}; name one with --encoding") from None


def marked(head: bytes) -> str | None:
    """The encoding that the first bytes give away."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[:200:2], head[1:200:2]
    for encoding, zeros, others in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None


def stated(file: File, named: str | None) -> str | None:
    """The encoding that a byte-order mark, the user or an XML declaration states."""
    with file.open() as stream:
        head = stream.read(1024)
    if encoding := marked(head) or named:
        return encoding
    if declared := re.match(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""", head):
        encoding = text_encoding(declared[1].decode())
        # We have just read the declaration in single bytes, so it cannot be UTF-16.
        return "utf-8" if encoding.startswith(("utf-16", "utf-32")) else encoding
    return None


def guessed(file: File) -> str:
    """UTF-8, unless the file has bytes that are not UTF-8 and none that clearly are."""
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    broken = False
    with file.open() as stream:
        while block := stream.read(_BLOCK):
            if (text := decoder.decode(block)).isascii():
                continue
            if re.search(r"[^\x00-\x7f\udc80-\udcff]", text):
                return "utf-8"
            broken = True
    return "cp1252" if broken or decoder.decode(b"", final=True) else "utf-8"


@contextmanager
def text_of(file: File, encoding: str, newline: str | None) -> Iterator[io.TextIOWrapper]:
    try:
        with file.open() as stream:
            yield io.TextIOWrapper(stream, encoding, newline=newline)
    except UnicodeError:
        raise LogError(
            f"line {_undecodable_line(file, encoding)} is not {encoding.removesuffix('-sig')} "
            "text; if the file is whole, name its encoding with --encoding"
        ) from None


def _undecodable_line(file: File, encoding: str) -> int:
    number = 1
    with file.open() as stream:
        try:
            for line in io.TextIOWrapper(stream, encoding, errors="replace"):
                if "\ufffd" in line:
                    break
                number += 1
        except UnicodeError:  # some codecs refuse before they replace
            pass
    return number
