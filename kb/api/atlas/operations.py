"""The options of `atlas`. Its answer can be vast, so the command streams it and the route pages it."""

from kb.api.operation import CLI, Command, Option
from kb.text import Text

LINKS = Option(
    "links",
    int,
    Text("Links", "Число звеньев"),
    Text(
        "Links, the ground included: up to 18 at mobility 1, and 24 at most.",
        "Число звеньев, включая стойку: до 18 при одной степени свободы и не более 24.",
    ),
    required=True,
)
DOF = Option("dof", int, Text("Mobility", "Число степеней свободы"), assumed=1)
BARANOV = Option(
    "baranov",
    bool,
    Text("Baranov trusses", "Фермы Баранова"),
    Text(
        "Baranov trusses (mobility 0); their inversions are the Assur groups.",
        "Фермы Баранова (без степеней свободы); их инверсии — группы Ассура.",
    ),
    default=False,
)
ASSORTMENT = Option(
    "assortment",
    str,
    Text("Link assortment", "Состав звеньев"),
    Text(
        "Numbers of binary, ternary, quaternary… links, such as 5,2,1.",
        "Числа двухпарных, трёхпарных, четырёхпарных… звеньев, например 5,2,1.",
    ),
)
FRACTIONATED = Option(
    "fractionated",
    bool,
    Text("Fractionated", "Разделяющее звено"),
    Text("Only those with, or without, a cut link.", "Только с разделяющим звеном или только без него."),
    flags=("--fractionated/--not-fractionated",),
)
PLANAR = Option(
    "planar",
    bool,
    Text("Graph", "Граф"),
    Text("Only those whose graph is, or is not, planar.", "Только с планарным или с непланарным графом."),
    flags=("--planar/--not-planar",),
)
COUNT = Option(
    "count",
    bool,
    Text("Only count them and their inversions", "Только сосчитать их и инверсии"),
    default=False,
    interfaces=("cli", "http"),
)
STORE = Option(
    "store", bool, Text("Keep them in the database", "Сохранить их в базе данных"), default=False, interfaces=CLI
)
SCHEDULER = Option(
    "scheduler",
    str,
    Text("Run on this Dask scheduler", "Считать на этом планировщике Dask"),
    metavar="ADDRESS",
    interfaces=CLI,
)

ATLAS = Command(
    "atlas",
    Text(
        "List or count every planar kinematic chain, or every Baranov truss.",
        "Перечислить или сосчитать все плоские кинематические цепи или фермы Баранова.",
    ),
    (LINKS, DOF, BARANOV, ASSORTMENT, FRACTIONATED, PLANAR, COUNT, STORE, SCHEDULER),
)
