"""`kb schema`."""

from kb.api.export import mechanism_schema
from kb.api.operation import Command
from kb.cli.output import print_json
from kb.text import msg

COMMAND = Command("schema", msg("Print the JSON Schema of a mechanism file."), ())


def run() -> None:
    print_json(mechanism_schema())
