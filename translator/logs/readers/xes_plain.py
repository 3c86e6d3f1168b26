"""A fast path for XES as tools write it: flat attributes, double quotes, no comments.

Such traces form a regular language, and one pattern reads them five times faster than handlers
on an XML parser do. The pattern must account for every character, so whatever it accepts is
well formed. Whatever it does not accept goes to the parser.
"""

import re

import polars as pl

TRACE = "\x1etrace"

_MOST_KEYS = 200  # past this, trying each key in turn costs more than the parser does
_SPACE = r"[ \t\n]*+"
_TEXT = r'[^"<&\x00-\x1f\ufffe\uffff]*+'
_ESCAPED = rf"{_TEXT}(?:&(?:amp|lt|gt|quot|apos);{_TEXT})*+"
_ENTITIES = {"&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'", "&amp;": "&"}


def _attributes(choices: list[str]) -> str:
    return rf'(?:{_SPACE}<(?:string|date|int|float|boolean|id) key="(?:{"|".join(choices)})" ?/>)*'


class PlainTraces:
    """Reads traces whose events have no keys but these, and loads those marked True."""

    def __init__(self, keys: dict[str, bool]) -> None:
        self.keys = dict(keys)
        plain = [key for key in keys if re.fullmatch(_TEXT, key)][:_MOST_KEYS]
        self._loaded = [key for key in plain if keys[key]]
        event = [
            re.escape(key) + (f'" value="({_ESCAPED})' if keys[key] else f'" value="{_ESCAPED}')
            for key in plain
        ]
        trace = [f'concept:name" value="({_ESCAPED})', f'{_TEXT}" value="{_ESCAPED}']
        self._pattern = re.compile(
            rf"{_SPACE}(?:<(e)vent>{_attributes(event or ['(?!)'])}{_SPACE}</event>"
            rf"|<(t)race>{_attributes(trace)}|<(/)trace>|(?s:(.).*))"
        )

    def read(self, text: str, before: int) -> tuple[list[str | None], pl.DataFrame] | None:
        """The names and events of the whole traces in `text`, or None if it is not plain."""
        rows = self._pattern.findall(text)
        if rows[-1][-1]:
            return None
        events, *values, opens, names, closes, _ = zip(*rows, strict=True)
        kinds = "".join(map(max, events, opens, closes))
        if not re.fullmatch("(?:te*+/)*", kinds):
            return None
        columns = dict(zip(self._loaded, values, strict=True)) | {TRACE: names}
        frame = pl.DataFrame(columns, dict.fromkeys(columns, pl.String))
        if "&" in text:
            frame = frame.select(pl.all().str.replace_many(_ENTITIES))
        kind = pl.Series(memoryview(kinds.encode()).tolist(), dtype=pl.UInt8)
        owner = (kind == ord("t")).cum_sum().cast(pl.Int64) + (before - 1)
        return (
            frame[TRACE].filter(kind == ord("t")).to_list(),
            frame.with_columns(owner.alias(TRACE)).filter(kind == ord("e")),
        )
