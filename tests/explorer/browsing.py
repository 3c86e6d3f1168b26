"""What the browser tests share."""

from functools import cache

import polars as pl
from playwright.sync_api import expect

import poql
from poql.explorer.launch import Launch
from poql.language.semantics import named
from support import loans


def expect_answer(page, query, semantics="paper", log=None):
    """The headline is the terminal's."""
    printed = str((log or loans()).query(query, semantics).view(top=0))
    expect(page.locator("#headline")).to_have_text(printed.split("\n")[1].removesuffix("."))


def launch_with(asp):
    return Launch(("log.csv", "--asp", "mine.lp"), named(poql.Semantics(asp=asp)).own)


def chains(*traces):
    """A log with the cases c0, c1, … from lists of labels."""
    rows = [(f"c{n}", a, time) for n, labels in enumerate(traces) for time, a in enumerate(labels)]
    return poql.read_log(pl.DataFrame(rows, ["case", "activity", "time"], orient="row"))


@cache
def orders(**options):
    """Three cases of one variant, with attributes. Only in the first does one person do it all."""
    rows = [
        ("o1", "Order", "2024-06-01T08:00Z", "2024-06-01T09:00Z", "clerk", 120, "north"),
        ("o1", "Pay", "2024-06-01T09:30Z", "2024-06-01T10:00Z", "clerk", 120, "north"),
        ("o2", "Order", "2024-06-01T08:00Z", "2024-06-01T09:00Z", "clerk", 900, "south"),
        ("o2", "Pay", "2024-06-03T09:00Z", "2024-06-03T11:00Z", "night shift", 850, "south"),
        ("o3", "Order", "2024-06-01T08:00Z", "2024-06-01T09:00Z", "clerk", 700, "north"),
        ("o3", "Pay", "2024-06-01T09:10Z", "2024-06-01T09:20Z", "manager", 700, "north"),
    ]
    names = ["case", "activity", "start", "complete", "org:resource", "net amount", "case:region"]
    return poql.read_log(pl.DataFrame(rows, names, orient="row"), **options)
