"""The options of `structures`. Its answer can be vast, so the command streams it and the route pages it."""

from kb.api.operation import CLI, Command, Option
from kb.atlas.structures import JOINT_KINDS
from kb.text import msg, msg_in

STRUCTURE = Option(
    "structure",
    str,
    msg("An id from the list"),
    positional=True,
    metavar="ID",
    interfaces=CLI,
)
LINKS = Option(
    "links",
    int,
    msg_in("operations", "Links"),
    msg("Links, the ground included: up to 12."),
)
INPUTS = Option(
    "inputs",
    int,
    msg("Inputs"),
    msg("Inputs on the ground; this is the mobility."),
    default=1,
)
SLIDERS = Option(
    "sliders",
    int,
    msg("Sliders"),
    msg("How many joints are prismatic."),
    default=0,
)
DRIVE = Option(
    "drive",
    str,
    msg("The input"),
    msg("The kind of the driven joints."),
    default="any",
    choices=JOINT_KINDS,
)
OUTPUT = Option(
    "output",
    str,
    msg("An output on the ground"),
    msg("Mark an output link, joined to the ground by such a joint."),
    choices=JOINT_KINDS,
)
DYADS_ONLY = Option(
    "dyads_only",
    bool,
    msg("Dyads only: solved in closed form"),
    default=False,
)
COUNT = Option("count", bool, msg("Only count them"), default=False, interfaces=CLI)
LIMIT = Option("limit", int, msg("Stop after so many"), low=0, interfaces=CLI)

STRUCTURES = Command(
    "structures",
    msg(
        "List the planar structures that meet a need, each once; or, given one's id, print it as a mechanism "
        "that moves."
    ),
    (STRUCTURE, LINKS, INPUTS, SLIDERS, DRIVE, OUTPUT, DYADS_ONLY, COUNT, LIMIT),
)
