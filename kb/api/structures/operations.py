"""The options of `structures`. Its answer can be vast, so the command streams it and the route pages it."""

from kb.api.operation import CLI, Command, Option
from kb.atlas.structures import JOINT_KINDS
from kb.text import Text

STRUCTURE = Option(
    "structure",
    str,
    Text("An id from the list", "Идентификатор из списка"),
    positional=True,
    metavar="ID",
    interfaces=CLI,
)
LINKS = Option(
    "links",
    int,
    Text("Links", "Число звеньев"),
    Text("Links, the ground included: up to 12.", "Число звеньев, включая стойку: до 12."),
)
INPUTS = Option(
    "inputs",
    int,
    Text("Inputs", "Входных звеньев"),
    Text("Inputs on the ground; this is the mobility.", "Число входных звеньев на стойке, равное числу степеней свободы."),
    default=1,
)
SLIDERS = Option(
    "sliders",
    int,
    Text("Sliders", "Ползунов"),
    Text("How many joints are prismatic.", "Число поступательных пар."),
    default=0,
)
DRIVE = Option(
    "drive",
    str,
    Text("The input", "Входное звено"),
    Text("The kind of the driven joints.", "Вид ведущих пар."),
    default="any",
    choices=JOINT_KINDS,
)
OUTPUT = Option(
    "output",
    str,
    Text("An output on the ground", "Выходное звено на стойке"),
    Text(
        "Mark an output link, joined to the ground by such a joint.",
        "Отметить выходное звено, соединённое со стойкой такой парой.",
    ),
    choices=JOINT_KINDS,
)
DYADS_ONLY = Option(
    "dyads_only",
    bool,
    Text("Dyads only: solved in closed form", "Только диады: решение в явном виде"),
    default=False,
)
COUNT = Option("count", bool, Text("Only count them", "Только сосчитать"), default=False, interfaces=CLI)
LIMIT = Option("limit", int, Text("Stop after so many", "Вывести не больше этого числа"), low=0, interfaces=CLI)

STRUCTURES = Command(
    "structures",
    Text(
        "List the planar structures that meet a need, each once; or, given one's id, print it as a mechanism "
        "that moves.",
        "Перечислить без повторов плоские структуры под задачу или, по идентификатору, вывести одну из них "
        "как подвижный механизм.",
    ),
    (STRUCTURE, LINKS, INPUTS, SLIDERS, DRIVE, OUTPUT, DYADS_ONLY, COUNT, LIMIT),
)
