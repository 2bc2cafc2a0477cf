"""The options of `atlas`. Its answer can be vast, so the command streams it and the route pages it."""

from kb.api.operation import CLI, Command, Option
from kb.text import msg, msg_in

LINKS = Option(
    "links",
    int,
    msg_in("operations", "Links"),
    msg("Links, the ground included: up to 18 at mobility 1, and 24 at most."),
    required=True,
)
DOF = Option("dof", int, msg("Mobility"), assumed=1)
BARANOV = Option(
    "baranov",
    bool,
    msg("Baranov trusses"),
    msg("Baranov trusses (mobility 0); their inversions are the Assur groups."),
    default=False,
)
ASSORTMENT = Option(
    "assortment",
    str,
    msg("Link assortment"),
    msg("Numbers of binary, ternary, quaternary… links, such as 5,2,1."),
)
FRACTIONATED = Option(
    "fractionated",
    bool,
    msg("Fractionated"),
    msg("Only those with, or without, a cut link."),
    flags=("--fractionated/--not-fractionated",),
)
PLANAR = Option(
    "planar",
    bool,
    msg("Graph"),
    msg("Only those whose graph is, or is not, planar."),
    flags=("--planar/--not-planar",),
)
COUNT = Option(
    "count",
    bool,
    msg("Only count them and their inversions"),
    default=False,
    interfaces=("cli", "http"),
)
STORE = Option("store", bool, msg("Keep them in the database"), default=False, interfaces=CLI)
SCHEDULER = Option(
    "scheduler",
    str,
    msg("Run on this Dask scheduler"),
    metavar="ADDRESS",
    interfaces=CLI,
)

ATLAS = Command(
    "atlas",
    msg("List or count every planar kinematic chain, or every Baranov truss."),
    (LINKS, DOF, BARANOV, ASSORTMENT, FRACTIONATED, PLANAR, COUNT, STORE, SCHEDULER),
)
