"""What the page asks for."""

import tempfile
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, islice
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, abort, request

from ..language.parser import parse
from ..language.tree import LabelSet, Leaf, Query, Side, activity, all_of, any_of
from ..library.log import Log, to_asp
from ..library.result import Result, summary_of
from ..library.variant import Variant
from ..views.explanations import explanation_html
from ..views.legend import legend_of
from ..views.summary import headline, vacuity

_PAGE = 40
_CASES = 200
_DOWNLOADS = ("xes", "xes.gz", "csv", "parquet")

Json = dict[str, Any]


def routes(log: Log, name: str) -> Blueprint:
    api = Blueprint("api", __name__)
    variants, legend = log.variants, legend_of(log._contents)

    @lru_cache(maxsize=8)
    def answer(text: str, semantics: str) -> Result:
        # No query selects everything, as ALL of nothing does.
        return log.query(parse(text) if text.strip() else all_of().is_contained(), semantics)

    def asked() -> Result:
        return answer(_field("query", ""), _field("semantics", "paper"))

    def chosen() -> Variant:
        index: int = _field("variant", 0)
        return variants[index] if 0 <= index < len(variants) else abort(404, "no such variant")

    @api.get("/log")
    def describe() -> Json:
        activities = sorted(log.activities.items(), key=lambda item: -item[1])
        return {
            "name": name,
            "cases": len(log),
            "notices": log.report.notices,
            "activities": [
                {"label": a, "count": count, "colour": legend.colour(a)} for a, count in activities
            ],
            "examples": [{"about": about, "query": str(query)} for about, query in _examples(log)],
        }

    @api.post("/query")
    def query() -> Json:
        result = asked()
        return {
            "headline": headline(summary_of(result)),
            "notes": [note for note in (*result.warnings, vacuity(summary_of(result))) if note],
            "tree": _tree(result.query) if _field("query", "").strip() else None,
            "program": to_asp(result.query, semantics=result.semantics),
        }

    @api.post("/variants")
    def page() -> Json:
        listed = asked().variants
        if _field("others", False):
            matching = {variant.index for variant in listed}
            listed = [variant for variant in variants if variant.index not in matching]
        numbers = [variant.index for variant in listed[max(0, _field("offset", 0)) :]]
        shown = [variants[n] for n in numbers[:_PAGE]]
        rows = [
            {
                "index": each.index,
                "count": each.count,
                "size": len(each.spans),
                "svg": each.to_svg(),
            }
            for each in shown
        ]
        return {"total": len(listed), "variants": rows}

    @api.post("/explanation")
    def explanation() -> Json:
        variant = chosen()
        ids = variant.case_ids
        html = explanation_html(asked().explain(_field("case", "") or ids[0]))
        return {"count": variant.count, "cases": ids[:_CASES], "html": html}

    @api.post("/picture")
    def picture() -> Json:
        return {"svg": chosen().to_svg(graph=_field("graph", False))}

    @api.post("/download")
    def download() -> Response:
        if (ending := _field("format", "xes")) not in _DOWNLOADS:
            abort(400, f"the formats are {', '.join(_DOWNLOADS)}")
        result = asked()
        with tempfile.TemporaryDirectory() as scratch:
            result.write(path := Path(scratch, f"matches.{ending}"))
            if path.is_dir():
                abort(400, "a log in parts downloads as XES or CSV; --output writes Parquet")
            response = Response(path.read_bytes(), mimetype="application/octet-stream")
        if "xes" not in ending and not all(variant.spans for variant in result.variants):
            response.headers["Poql-Note"] = "A case with no event has no row; XES would keep it."
        return response

    return api


def _field(name: str, default: Any) -> Any:
    try:
        body = request.get_json()
    except RecursionError:
        body = None
    value = body.get(name, default) if isinstance(body, dict) else None
    if type(value) is not type(default):
        abort(
            400, f"the request needs a JSON object whose {name} is of type {type(default).__name__}"
        )
    return value


def _tree(query: Query) -> Json:
    """The query in the shape that the builder edits."""
    if not isinstance(query, Leaf):
        return {"kind": type(query).__name__.upper(), "children": list(map(_tree, query.children))}
    count = query.cardinality
    return {
        "kind": "LEAF",
        "left": _side(query.left),
        "operator": query.operator,
        "right": None if query.right is None else _side(query.right),
        "comparison": count.comparison if count else "",
        "k": count.k if count else 1,
    }


def _side(side: Side) -> Json:
    if isinstance(side, LabelSet):
        return {"set": "~" * side.complement + side.quantifier, "labels": side.labels}
    return {"set": "", "labels": [side]}


def _examples(log: Log) -> Iterator[tuple[str, Query]]:
    """For each kind of leaf, the first that common variants suggest and that tells cases apart."""
    traces = [variant.spans[:40] for variant in log.variants[:50]]
    pairs = [(a, b) for spans in traces for a, b in combinations(spans, 2) if a.label != b.label]

    def related(gaps: range) -> list[tuple[str, str]]:
        return list(dict.fromkeys((a.label, b.label) for a, b in pairs if b.first - a.last in gaps))

    ends = list(dict.fromkeys(spans[-1].label for spans in traces if spans))
    common = sorted(log.activities, key=log.activities.__getitem__, reverse=True)
    candidates: dict[str, Iterator[Query]] = {
        "Two activities overlap": (
            activity(a).is_parallel(b).at_least(1) for a, b in related(range(-99, 1))
        ),
        "One comes straight after the other": (
            activity(a).is_directly_followed(b).at_least(1) for a, b in related(range(1, 2))
        ),
        "Every one is followed by another, sooner or later": (
            activity(a).is_eventually_followed(b) & activity(a).is_contained()
            for a, b in related(range(2, 99))
        ),
        "An activity is repeated": (activity(a).is_contained().at_least(2) for a in common),
        "The case ends in an unusual way": (~any_of(*ends[:n]).is_end() for n in (2, 1)),
    }
    for about, queries in candidates.items():
        telling = (query for query in islice(queries, 8) if 0 < len(log.query(query)) < len(log))
        yield from ((about, query) for query in islice(telling, 1))
