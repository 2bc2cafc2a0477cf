"""`kb schema`."""

from kb.api.export import mechanism_schema
from kb.api.operation import Command
from kb.cli.output import print_json
from kb.text import Text

COMMAND = Command("schema", Text("Print the JSON Schema of a mechanism file.", "Вывести JSON Schema файла механизма."), ())


def run() -> None:
    print_json(mechanism_schema())
