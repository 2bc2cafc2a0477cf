"""Every question that the product answers, as plain data with `Text` wherever a person reads words.

A topic's package computes its answers; its `operations` module declares them, and its `report` lays them out.
The CLI, the server, the dashboard and the public Python functions only choose a language and present them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kb.api.operation import Operation

# Each operation's topic. Only the one that is asked for is imported, which keeps `kb query` quick.
OPERATIONS = {
    "query": "pairs",
    "list": "entries",
    "show": "entries",
    "search": "search",
    "select": "selection",
    "analyze": "analysis",
    "rationalize": "rationalize",
    "simulate": "motion",
    "add": "stored",
    "remove": "stored",
    "history": "stored",
    "convert": "stored",
    "export": "upkeep",
    "db prepare": "upkeep",
    "db backup": "upkeep",
    "db restore": "upkeep",
}


def find_operation(name: str) -> "Operation":
    from kb.api.operation import Operation

    declared = vars(import_module(f"kb.api.{OPERATIONS[name]}.operations")).values()
    return next(each for each in declared if isinstance(each, Operation) and each.name == name)
