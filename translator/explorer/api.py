"""What the page asks for. Each request names its query, so the server keeps only caches."""

import tempfile
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, Response, abort

from ..language import advice
from ..language.open_labels import open_labels
from ..language.parser import parse, parse_pattern
from ..language.semantics import named
from ..language.tree import Not, Query, all_of
from ..library.log import Log, to_asp
from ..library.result import Result, summary_of
from ..text import plural
from ..traces.cases import Cases
from ..views.html.case_table import case_html, duration_of
from ..views.html.chevron_row import ROOM, row_html
from ..views.html.explanations import explanation_html
from ..views.layout.legend import legend_of
from ..views.layout.listing import ListedVariant, Listing
from ..views.wording.summary import Summary, headline, notes
from .examples import examples
from .fields import Json, field, labels
from .trees import tree_of
from .turns import in_turn
from .vocabulary import attributes_of

_PAGE = 40
_CASES = 200
_FILLINGS = 500
_INSTANCES = 300
_DOWNLOADS = ("xes", "xes.gz", "csv", "parquet")


def routes(log: Log, name: str) -> Blueprint:
    api, explorer = Blueprint("api", __name__), _Explorer(log, name)
    api.get("/log")(in_turn(cache(explorer.describe)))
    api.get("/attributes")(in_turn(cache(explorer.attributes)))
    for route in ("query", "variants", "explanation", "case", "picture", "download"):
        api.post(f"/{route}")(in_turn(getattr(explorer, route)))
    return api


class _Answer(NamedTuple):
    result: Result
    summary: Summary


class _Explorer:
    """Each public method is a route."""

    def __init__(self, log: Log, name: str) -> None:
        self._log, self._name, self._contents = log, name, log._contents
        self._legend, self._variants = legend_of(log._contents), log.variants
        self._answer = lru_cache(maxsize=8)(self._evaluate)

    def describe(self) -> Json:
        log, legend, counts = self._log, self._legend, self._log.activities
        return {
            "name": self._name,
            "cases": len(log),
            "numeric": log.report.numeric,
            "notices": log.report.notices,
            "activities": [
                {
                    "label": label,
                    "count": counts[label],
                    "short": legend.short(label),
                    "colour": legend.colour(label),
                    "ink": legend.ink(label),
                }
                for label in legend.labels
            ],
            "examples": [{"about": about, "query": str(query)} for about, query in examples(log)],
        }

    def attributes(self) -> Json:
        return {"attributes": list(attributes_of(self._log))}

    def query(self) -> Json:
        if _has_query() and open_labels(pattern := parse_pattern(field("query", ""))):
            return self._table(pattern)
        (result, summary), listed = self._asked(), self._listed().summary
        if (others := field("others", False)) and summary.note:  # it speaks of "these cases"
            summary = summary._replace(note=f"About the matches: {summary.note}")
        return {
            "headline": "Not matching: " * others + headline(listed),
            "notes": [*result.warnings, *notes(summary)],
            "tree": tree_of(result.query) if _has_query() else None,
            "program": to_asp(result.query, semantics=result.semantics),
        }

    def variants(self) -> Json:
        """With `room`, the rows are HTML that is folded for so many pixels. Else they are SVG."""
        listed, hidden = self._listed().summary, frozenset(labels("hide"))
        spoken = listed.spoken if _has_query() else None
        listing = Listing(self._contents, listed.counts, spoken, field("sort", "commonest"), hidden)
        room, fold = field("room", 0), field("fold", True)

        def picture(row: ListedVariant) -> Json:
            if room <= 0:
                return {"svg": self._variants[row.variant].to_svg()}
            html = row_html(
                row.spans,
                self._legend,
                spoken=row.spoken,
                hidden=hidden,
                fold=fold,
                room=min(room, 10 * ROOM),
            )
            return {"html": html}

        rows = [
            {"index": row.variant, "count": row.cases, "total": row.total, "size": len(row.spans)}
            | picture(row)
            for row in listing.page(_PAGE, max(0, field("offset", 0)))
        ]
        return {"total": len(listing.variants), "variants": rows}

    def explanation(self) -> Json:
        """A case, why it matches or not, and the cases of its variant that have the same answer."""
        case = self._case()
        case_id, variant = case.names[0], self._variants[case.variant[0]]
        if _has_query():
            html = explanation_html(self._asked().result.explain(case_id), self._legend)
        else:
            html = row_html(variant.spans, self._legend, marks={})
        alike = self._ids(self._asked(), variant.index)
        if not (matches := case_id in alike):
            alike = self._ids(self._answered(others=True), variant.index)
        return {
            "case": case_id,
            "variant": variant.index,
            "matches": matches,
            "count": len(alike),
            "total": variant.count,
            "cases": alike[:_CASES],
            "html": html,
        }

    def case(self) -> Json:
        """The time line and the attributes of a case."""
        backing = self._log._backing
        case = backing.case(self._case().names[0])
        most = len(case.instances) if field("whole", False) else _INSTANCES
        return {
            "case": case.case_id,
            "duration": duration_of(case),
            "html": case_html(case, backing.attributes.zone, self._legend, most),
            "more": max(0, len(case.instances) - most),
        }

    def picture(self) -> Json:
        return {"svg": self._variants[self._variant()].to_svg(graph=field("graph", False))}

    def download(self) -> Response:
        if (ending := field("format", "xes")) not in _DOWNLOADS:
            abort(400, f"the formats are {', '.join(_DOWNLOADS)}")
        result = self._listed().result
        with tempfile.TemporaryDirectory() as scratch:
            result.write(path := Path(scratch, f"matches.{ending}"))
            if path.is_dir():
                abort(400, "a log in parts downloads as XES or CSV; --output writes Parquet")
            response = Response(path.read_bytes(), mimetype="application/octet-stream")
        if "xes" not in ending and not all(variant.spans for variant in result.variants):
            response.headers["Poql-Note"] = "A case with no event has no row; XES would keep it."
        return response

    def _table(self, pattern: Query) -> Json:
        semantics = field("semantics", "paper")
        mined, activities = self._log.mine(pattern, semantics), self._contents.variants.activities
        rows = [mined._record(each) for each in mined[:_FILLINGS]]
        return {
            "headline": f"{plural(len(mined), 'filling')} of the pattern; a click asks one",
            "notes": list(advice.surprises(pattern, named(semantics), activities)),
            "tree": tree_of(pattern),
            "program": "% A pattern has a program for each filling. Choose one to see it.",
            "pattern": {"names": open_labels(pattern), "fillings": rows, "total": len(mined)},
        }

    def _evaluate(self, text: str, semantics: str, others: bool) -> _Answer:
        # No query selects everything, as ALL of nothing does.
        query = parse(text) if text.strip() else all_of().is_contained()
        if others:
            query = query.operand if isinstance(query, Not) else ~query
        return _Answer(result := self._log.query(query, semantics), summary_of(result))

    def _answered(self, others: bool) -> _Answer:
        return self._answer(field("query", ""), field("semantics", "paper"), others)

    def _asked(self) -> _Answer:
        return self._answered(others=False)

    def _listed(self) -> _Answer:
        """The matching cases, or the others if the page lists those."""
        return self._answered(field("others", False))

    def _variant(self) -> int:
        index = field("variant", 0)
        return index if 0 <= index < len(self._variants) else abort(404, "no such variant")

    def _ids(self, answer: _Answer, variant: int, most: int | None = None) -> list[str]:
        return self._contents.ids(self._contents.of_variant(answer.result._matches, variant), most)

    def _case(self) -> Cases:
        """The case with the given id; else the variant's first, a listed one if it has any."""
        if not (case_id := field("case", "")):
            variant = self._variant()
            listed = self._ids(self._listed(), variant, most=1)
            case_id = (listed or self._variants[variant].case_ids)[0]
        return self._contents.find(case_id)


def _has_query() -> bool:
    return bool(field("query", "").strip())
