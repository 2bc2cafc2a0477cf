"""The keys of the mechanism file as columns. How a cell is read follows from the key's type in the model."""

from collections.abc import Callable
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from kb.formats.description import PARTS
from kb.formats.json.reading import parse
from kb.formats.table import cell_values
from kb.formats.table.cell_values import Numbers
from kb.model import values

Reader = Callable[[Numbers, Any], Any]

_SINGLE = {bool: "flag", int: "count", float: "number", str: "word"}
_LISTS = {"count": "counts", "number": "numbers", "word": "words", "numbers": "points"}
_BY_SHAPE: dict[str, Reader] = {
    "flag": lambda _, cell: values.flag(cell_values.name(cell)),
    "count": Numbers.one,
    "number": Numbers.one,
    "counts": lambda _, cell: cell_values.counts(cell),
    "numbers": Numbers.several,
    "number or numbers": Numbers.one_or_several,
    "words": lambda _, cell: cell_values.names(cell),
    "points": Numbers.vectors,
    "named numbers": Numbers.named,
}
_BY_MEANING: dict[str, Reader] = {
    **dict.fromkeys(("axis", "axis2", "normal"), Numbers.direction),
    **dict.fromkeys(("pitch", "module", "distance", "length"), Numbers.length),
    "gravity": Numbers.several,
}


def shape(annotation: Any) -> str:
    """What a value of this type looks like in a cell; JSON where nothing plainer holds it."""
    origin, inner = get_origin(annotation), [a for a in get_args(annotation) if a not in (NoneType, ...)]
    if origin is Annotated:
        return shape(inner[0])
    if origin is Literal:
        return "word"
    if origin is dict:
        return "named numbers" if shape(inner[1]) == "number" else "json"
    shapes = " or ".join(sorted(set(map(shape, inner))))
    if origin is tuple:
        return _LISTS.get(shapes.removesuffix(" or word"), "json")  # A centre may be "flat".
    return shapes if origin in (Union, UnionType) else _SINGLE.get(annotation, "json")


def _json(_: Numbers, cell: Any) -> Any:
    return parse(cell) if isinstance(cell, str) and cell.startswith(("{", "[")) else cell


READERS = {
    field.alias or key: _BY_SHAPE.get(shape(field.annotation), _json)
    for part in PARTS.values()
    for key, field in part.model_fields.items()
    if shape(field.annotation) != "word"
} | _BY_MEANING
"""For every key whose cell is not plain text."""
