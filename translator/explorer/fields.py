"""The fields of a request, which is a JSON object."""

from typing import Any, TypeVar

from flask import abort, request

Json = dict[str, Any]

T = TypeVar("T")


def field(name: str, default: T) -> T:
    """A field, which must have the type of its default."""
    try:
        body = request.get_json()
    except RecursionError:
        body = None
    value = body.get(name, default) if isinstance(body, dict) else None
    if not isinstance(value, type(default)) or type(value) is not type(default):
        abort(
            400, f"the request needs a JSON object whose {name} is of type {type(default).__name__}"
        )
    return value


def labels(name: str) -> list[str]:
    given: list[object] = field(name, [])
    texts = [each for each in given if isinstance(each, str)]
    return texts if texts == given else abort(400, f"{name} is a list of labels")
