"""`select`."""

from typing import Any

from kb.api import selection
from kb.api.operation import Option, Outcome, Quantity, operation
from kb.api.selection.report import report
from kb.text import msg, msg_in

MOTION = Option(
    "motion",
    str,
    msg_in("operations", "Motion"),
    msg("A complex (VPV) or freedoms (Rx,Tx). Without one, all pairs are compared."),
    positional=True,
    words=True,
    metavar="MOTION",
)
AT_LEAST = Option("at_least", bool, msg("Allow more freedoms"), default=False)
CONTACT = Option(
    "contact",
    str,
    msg_in("operations", "Contact"),
    msg("Allowed: surface, line, point."),
    many=True,
    metavar="KINDS",
)
LOAD = Option(
    "load",
    Quantity,
    msg("Load"),
    msg("Along the normal: 2kN. A bare number is in N."),
)
SIZE = Option(
    "size",
    Quantity,
    msg("Size"),
    msg("The diameter of the ball, roller or pin. A bare number is in mm."),
)
LENGTH = Option(
    "length",
    Quantity,
    msg("Length"),
    msg("Of a roller, bush or slideway; by default the size."),
)
MATERIAL = Option(
    "material",
    str,
    msg("Material"),
    msg("One, or one for each body: steel,bronze."),
    many=True,
    metavar="NAMES",
)
ALLOWED_PRESSURE = Option(
    "allowed_pressure",
    Quantity,
    msg("Allowed pressure"),
    msg("By default where yield starts. A bare number is in MPa."),
    flags=("--allowed-pressure", "--max-pressure"),
)
FIT = Option(
    "fit",
    Quantity,
    msg("Ratio of radii"),
    msg("A hollow's radius over that of the body in it, such as 1.04; by default the pair's own."),
)
ANGLE = Option(
    "angle",
    Quantity,
    msg("Crossing angle"),
    msg("Of a point contact; 90° by default."),
)


@operation(
    "select",
    msg("Select a pair for a motion and a load."),
    *(MOTION, AT_LEAST, CONTACT, LOAD, SIZE, LENGTH, MATERIAL, ALLOWED_PRESSURE, FIT, ANGLE),
    result=selection.Selection,
    served="quick",
)
def select(**needs: Any) -> Outcome:
    answer = selection.select(**needs)
    return Outcome(answer, report(answer), answer["pairs"], selection.SelectedPair.__annotations__)
