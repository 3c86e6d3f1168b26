"""What the page asks for. Each request names its query, so the server keeps only caches."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from flask import Blueprint, Response, abort

from ..language import advice
from ..language.open_labels import open_labels
from ..language.parser import parse_pattern
from ..language.semantics import named
from ..language.tree import Query
from ..library.exploring import Explored, best_fillings
from ..library.log import Log, to_asp
from ..notes import Note
from ..text import plural, quoted
from ..views.html.case_table import case_html, duration_of
from ..views.html.chevron_row import ROOM, row_html
from ..views.html.explanations import explanation_html
from ..views.html.figures import gaps_html, groups_html
from ..views.html.pages import listed_row_html, notes_html
from ..views.layout.legend import legend_of
from ..views.layout.listing import GROUPED, ListedVariant
from ..views.svg.chevrons import chevrons_svg
from ..views.wording.headline import headline_of
from .asking import Asking, has_query, is_grouped, lists_others
from .examples import examples
from .fields import Json, field, labels
from .launch import Launch
from .trees import tree_of
from .turns import in_turn
from .vocabulary import attributes_of

_PAGE = 40
_CASES = 200
_FILLINGS = 500
_INSTANCES = 300
_POSTED = "status query notes gaps groups variants explanation case picture download"
_OWN_ORDER = "Your rules change the order for the answer, but pictures show the log's own order."
_UNEXPLAINED = "Explanations know only that order, so there is none."
_DOWNLOADS = ("xes", "xes.gz", "csv", "parquet")


def routes(log: Log, name: str, launch: Launch) -> Blueprint:
    api, explorer = Blueprint("api", __name__), _Explorer(log, name, launch)
    api.get("/log")(in_turn(cache(explorer.describe)))
    api.get("/attributes")(in_turn(cache(explorer.attributes)))
    for route in _POSTED.split():
        api.post(f"/{route}")(in_turn(getattr(explorer, route)))
    return api


class _Explorer:
    """Each public method is a route."""

    def __init__(self, log: Log, name: str, launch: Launch) -> None:
        self._launch, self._asking = launch, Asking(log, launch.own)
        self._log, self._name, self._explored = log, name, Explored(log)
        self._contents, self._variants = self._explored.contents, log.variants
        self._legend = legend_of(self._contents)

    def describe(self) -> Json:
        log, legend, counts = self._log, self._legend, self._log.activities
        return {
            "name": self._name,
            "cases": len(log),
            "numeric": log.report.numeric,
            "own": [each._asdict() for each in self._launch.own.askable],
            "notices": [*log.report.notices, *self._launch.own.notices],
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

    def status(self) -> Json:
        changed = [self._name] if self._explored.is_stale() else []
        changed += (each.name for each in self._launch.rule_files if each.is_stale())
        if not changed:
            return {"changed": None}
        text = f"{changed[0]} has changed since it was read. The answers ignore the change."
        return {"changed": {"text": text, "command": self._launch.command}}

    def query(self) -> Json:
        """The page turns `notes` off, and asks for them once it has shown the answer."""
        if has_query() and open_labels(pattern := parse_pattern(field("query", ""))):
            return self._table(pattern)
        result = self._asking.matching().result
        notes = self._notes() if field("notes", True) else []
        return {
            "headline": self._headline(),
            "notes": [*result.warnings, *(note.text for note in notes)],
            "gaps": list(map(str, self._asking.matching().measuring.leaves)),
            "tree": tree_of(result.query) if has_query() else None,
            "program": to_asp(result.query, semantics=self._asking.semantics()),
        }

    def notes(self) -> Json:
        def described(note: Note) -> Json:
            text = note.text.partition("\n  ")[0] if note.query else note.text
            command = note.option and self._launch.with_options(note.option.split()).command
            return {"kind": note.kind, "text": text, "query": note.query, "command": command}

        return {"notes": list(map(described, self._notes()))}

    def gaps(self) -> Json:
        """Of the `leaf` at that place among the query's."""
        measuring, place = self._asking.matching().measuring, field("leaf", 0)
        if not 0 <= place < len(measuring.leaves):
            abort(404, "no such leaf")
        return {"html": gaps_html(*measuring.gaps(measuring.leaves[place]))}

    def groups(self) -> Json:
        """The listed cases, divided `by` an attribute."""
        name, numeric = field("by", ""), self._log.report.numeric
        title = "not matching" if lists_others() else "matches"
        return {"html": groups_html(name, self._asking.listed().groups(name), numeric, title)}

    def variants(self) -> Json:
        """With `room`, the rows are HTML that is folded for so many pixels. Else they are SVG."""
        sort, room = field("sort", "commonest"), min(field("room", 0), 10 * ROOM)
        listing = self._asking.listed().listing(
            sort, labels("hide"), field("fold", True), has_query(), is_grouped()
        )

        def described(row: ListedVariant) -> Json:
            counts = {"count": row.cases, "total": row.total, "variants": row.variants}
            if room > 0:
                picture = {"html": listed_row_html(row, listing, room)}
            else:
                picture = {"svg": chevrons_svg(row.spans, legend=self._legend)}
            return {"index": row.variant, "size": len(row.spans), **counts, **picture}

        rows = list(map(described, listing.page(_PAGE, max(0, field("offset", 0)))))
        total = len(listing.variants)
        remarks = [f"{plural(total, 'group')}. {GROUPED}"] if is_grouped() and total else []
        if self._launch.own.replaced:
            remarks.append(_OWN_ORDER)
        return {"total": total, "variants": rows, "remark": " ".join(remarks)}

    def explanation(self) -> Json:
        """A case, why it matches or not, and the other cases of its row.

        Those are the cases of its group; or of its variant, that have the same answer.
        """
        case_id = self._case_id()
        variant = self._variants[self._contents.find(case_id).variant[0]]
        alike = self._asking.matching().ids(variant.index, grouped=False)
        if not (matches := case_id in alike):
            alike = self._asking.others().ids(variant.index, grouped=False)
        html = row_html(variant.spans, self._legend, marks={})
        if has_query() and self._launch.own.replaced:
            verdict = f"Case {quoted(case_id)} {'matches' if matches else 'does not match'}."
            html = notes_html([f"{verdict} {_OWN_ORDER} {_UNEXPLAINED}"]) + html
        elif has_query():
            html = explanation_html(self._asking.matching().result.explain(case_id), self._legend)
        group = None
        if is_grouped() and (found := self._asking.listed().group_with(case_id, variant.index)):
            group, alike = found
        return {
            "case": case_id,
            "variant": variant.index,
            "group": group,
            "matches": matches,
            "count": len(alike),
            "total": variant.count,
            "cases": alike[:_CASES],
            "html": html,
        }

    def case(self) -> Json:
        """The time line and the attributes of a case."""
        case = self._explored.case(self._case_id())
        most = len(case.instances) if field("whole", False) else _INSTANCES
        return {
            "case": case.case_id,
            "duration": duration_of(case),
            "html": case_html(case, self._explored.zone, self._legend, most),
            "more": max(0, len(case.instances) - most),
        }

    def picture(self) -> Json:
        return {"svg": self._variants[self._variant()].to_svg(graph=field("graph", False))}

    def download(self) -> Response:
        if (ending := field("format", "xes")) not in _DOWNLOADS:
            abort(400, f"the formats are {', '.join(_DOWNLOADS)}")
        result = self._asking.listed().result
        with tempfile.TemporaryDirectory() as scratch:
            result.write(path := Path(scratch, f"matches.{ending}"))
            if path.is_dir():
                abort(400, "a log in parts downloads as XES or CSV; --output writes Parquet")
            response = Response(path.read_bytes(), mimetype="application/octet-stream")
        if "xes" not in ending and not all(variant.spans for variant in result.variants):
            response.headers["Poql-Note"] = "A case with no event has no row; XES would keep it."
        return response

    def _table(self, pattern: Query) -> Json:
        semantics = self._asking.semantics()
        mined, activities = self._log.mine(pattern, semantics), self._contents.variants.activities
        rows = best_fillings(mined, _FILLINGS)
        return {
            "headline": f"{plural(len(mined), 'filling')} of the pattern; a click asks one",
            "notes": list(advice.surprises(pattern, named(semantics), activities)),
            "tree": tree_of(pattern),
            "program": "% A pattern has a program for each filling. Choose one to see it.",
            "pattern": {"names": open_labels(pattern), "fillings": rows, "total": len(mined)},
        }

    def _notes(self) -> list[Note]:
        notes = self._asking.matching().result.notes if has_query() else []
        if not lists_others():
            return notes
        return [replace(note, text=f"About the matches: {note.text}") for note in notes]

    def _headline(self) -> str:
        totals = self._contents.counts
        if lists_others():
            return headline_of(self._asking.listed().summary.counts, totals, "do not match")
        if has_query():
            return headline_of(self._asking.matching().summary.counts, totals)
        return f"{plural(len(self._log), 'case')}, in {plural(len(totals), 'variant')}"

    def _variant(self) -> int:
        index = field("variant", 0)
        return index if 0 <= index < len(self._variants) else abort(404, "no such variant")

    def _case_id(self) -> str:
        """The given one; else the first of a group, or of a variant: a listed one if it has any."""
        if case_id := field("case", ""):
            return case_id
        if is_grouped() and (group := field("group", -1)) >= 0:
            first = self._asking.listed().ids(group, grouped=True, most=1)
            return first[0] if first else abort(404, "no such group")
        variant = self._variants[self._variant()]
        return (
            self._asking.listed().ids(variant.index, grouped=False, most=1) or variant.case_ids
        )[0]
