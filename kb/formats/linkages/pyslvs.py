"""Reading Pyslvs: a bare expression, or a project file, which also names the inputs.

>>> text = "M[J[R, P[0, 0], L[ground, crank]], J[R, P[10, 0], L[crank]]]"
>>> mechanism = read(Source(b"", "crank", None, text))
>>> mechanism.joints["P0"].links, mechanism.points["P1"].link
(('ground', 'crank'), 'crank')
"""

import cmath
import math
from collections.abc import Iterator, Sequence

from kb.errors import KbError, quoted
from kb.formats.description import assumed_unit, named_few, within
from kb.formats.linkages import EXPRESSION
from kb.formats.linkages.drawing import GROUND, Drawing, vector
from kb.formats.linkages.expression import Place, parse
from kb.formats.registry import Source
from kb.model.mechanism import Mechanism
from kb.text import Text, msg

_LOOKS = ("pyslvs_ver", "file_type", "links")
"""Parts of a project that say nothing of the mechanism: `links` has only their colours."""
_SLOT_STROKE = 0.25
"""Of the drawing's size, as for any slide without a stroke."""


def read(source: Source) -> Mechanism:
    drawing, inputs = Drawing(), list[str]()
    if EXPRESSION.match(source.text):
        places = parse(source.text)
    else:
        places, inputs = _project(source, drawing.notes)
    if not any(GROUND in place.links for place in places):
        raise KbError(msg("no point is on the link `ground`."))
    driven: dict[int, list[str]] = {}
    for index, link in dict.fromkeys(_driven_links(places, inputs, drawing.notes)):
        driven.setdefault(index, []).append(link)
    for index, place in enumerate(places):
        if place.type == "R":
            _add_pin(drawing, f"P{index}", place, driven.get(index, []))
        else:
            stroke = _SLOT_STROKE * max(abs(x.at - place.at) for x in places) if index in driven else None
            _add_slider(drawing, f"P{index}", place, stroke)
    mechanism = drawing.mechanism(source.name)
    return mechanism.with_notes(*assumed_unit(mechanism))


def _project(source: Source, notes: list[Text]) -> tuple[list[Place], list[str]]:
    # Imported here, so that a bare expression does not wait for PyYAML.
    from kb.formats.linkages.project import from_pickle, from_yaml

    project = from_yaml(source.text) if source.text else from_pickle(source.data)
    expression, inputs = project.pop("mechanism", []), project.pop("input", [])
    if len(expression) != 1:
        raise KbError(
            msg(
                "this project of Pyslvs has no expression M[…] under `mechanism`. If an old version saved "
                "it, copy the expression from Pyslvs into a text file."
            )
        )
    if unread := [quoted(part) for part in project if part not in _LOOKS]:
        note = msg("These parts of the project were not read: {names}.")
        notes.append(note.format(names=named_few(unread)))
    with within("mechanism"):
        return parse(expression[0]), [word for word in inputs if word.lstrip("-").isdecimal()]


def _driven_links(places: Sequence[Place], inputs: list[str], notes: list[Text]) -> Iterator[tuple[int, str]]:
    """An input is two points: a pivot and another of the link that turns on it, or one slider twice."""
    numbers = {str(index): index for index in range(len(places))}
    for pair in (inputs[i : i + 2] for i in range(0, len(inputs), 2)):
        ends = [places[numbers[end]] for end in pair if end in numbers]
        shared = [x for x in ends[0].links if x != GROUND and x in ends[1].links] if len(ends) == 2 else []
        if not shared or len(ends[0].links) < 2 or (ends[0].type == "R") == (pair[0] == pair[1]):
            raise KbError(
                msg(
                    "the input {points} is neither a hinge with another point of one link, nor a slider.",
                    points=quoted(", ".join(pair)),
                )
            )
        if ends[0].type == "R" and GROUND not in ends[0].links:
            note = msg(
                "The input {name} turns against its other link here, and against the ground in Pyslvs."
            )
            notes.append(note.format(name=f"P{pair[0]}"))
        yield numbers[pair[0]], shared[0]
    pivots = (i for i, x in enumerate(places) if x.type == "R" and GROUND in x.links and x.links[1:])
    if not inputs and (first := next(pivots, None)) is not None:
        note = msg("The file names no input, so the first hinge on the ground, {name}, was taken for it.")
        notes.append(note.format(name=f"P{first}"))
        yield first, next(link for link in places[first].links if link != GROUND)


def _add_pin(drawing: Drawing, name: str, place: Place, driven: list[str]) -> None:
    """A hinge drives its second link, so any further input on it needs a hinge of its own."""
    base, *others = sorted(place.links, key=lambda link: (link != GROUND, link in driven)) or [""]
    turned = [link for link in others if link in driven]
    links = [base, *turned[:1], *(link for link in others if link not in driven)]
    drawing.pin(name, links if base else [], place.at, driven=bool(driven))
    for number, link in enumerate(turned[1:], 2):
        drawing.pin(f"{name}_{number}", (base, link), place.at, driven=True)


def _add_slider(drawing: Drawing, name: str, place: Place, stroke: float | None) -> None:
    """`stroke` is for an input."""
    along = cmath.rect(1, math.radians(place.angle))
    if place.type == "RP" or not place.links[1:]:
        drawing.slot((name, f"{name}_pin"), place.links, place.at, along, drives=stroke and {"Tx": stroke})
        return
    guide, block, *others = place.links
    drawing.joint(name, "prismatic", (guide, block), place.at, axis=vector(along), driven=stroke is not None)
    # Every link of such a point keeps its angle to the guide, so together they are one body.
    for number, other in enumerate(others, 2):
        drawing.joint(f"{name}_{number}", "fixed", (block, other), place.at)
