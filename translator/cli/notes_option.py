"""`--no-notes`, and notes beside an output that is for a program."""

from collections.abc import Iterable

import click

from ..notes import Note
from .console import note

notes_option = click.option(
    "--notes/--no-notes", default=True, help="Say where another reading gives another answer."
)


def show_notes(notes: Iterable[Note]) -> None:
    for each in notes:
        note(f"note: {each}")
