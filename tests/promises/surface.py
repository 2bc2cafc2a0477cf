"""Everything that programs may rely on, a line each."""

import inspect
from functools import reduce
from operator import getitem

import typer

import kb
from kb.api import OPERATIONS, export, find_operation
from kb.cli.main import build
from kb.server.app import create_app


def arguments(function, name):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        position = f" at {place}" if argument.kind is argument.POSITIONAL_OR_KEYWORD else ""
        default = "" if argument.default is argument.empty else f"={argument.default!r}"
        yield f"python {name}({argument.name}{default}){position}"


def python_names():
    for name in kb.__all__:
        value = getattr(kb, name)
        yield f"python kb.{name}"
        if inspect.isfunction(value):
            yield from arguments(value, f"kb.{name}")
    for name in ("from_dict", "to_dict", "links", "graph", "notes"):
        if hasattr(kb.Mechanism, name):
            yield f"python kb.Mechanism.{name}"
    solver = kb.solver("four-bar")
    for name in ("move", "redrawn"):
        yield from arguments(getattr(solver, name), f"kb.solver().{name}")


def commands(command, path):
    yield f"cli {path}"
    for parameter in command.params:
        if parameter.param_type_name == "option":
            yield from (f"cli {path} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts))
    for name, below in getattr(command, "commands", {}).items():
        yield from commands(below, f"{path} {name}")


def keys(schema, document, path=""):
    """Where each key stands in an answer; the names of the types are free to change."""
    if "$ref" in schema:
        yield from keys(reduce(getitem, schema["$ref"].split("/")[1:], document), document, path)
    for name, value in schema.get("properties", {}).items():
        yield f"{path}.{name}"
        yield from keys(value, document, f"{path}.{name}")
    for value in schema.get("anyOf", ()):
        yield from keys(value, document, path)
    for holder, sign in (("items", "[]"), ("additionalProperties", ".*")):
        if isinstance(schema.get(holder), dict):
            yield from keys(schema[holder], document, path + sign)


def routes():
    document = create_app().openapi()
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            yield f"http {method.upper()} {path}"
            yield from (
                f"http {method.upper()} {path} ?{each['name']}" for each in operation.get("parameters", ())
            )
            if content := operation["responses"].get("200", {}).get("content"):
                yield from (
                    f"json {path} {key}" for key in keys(content["application/json"]["schema"], document)
                )


def surface():
    schema = export.mechanism_schema()
    operations = map(find_operation, OPERATIONS)
    without_routes = {each.name: each.result for each in operations if each.result and not each.served}
    return {
        *python_names(),
        *commands(typer.main.get_command(build("--help")), "kb"),
        *routes(),
        *(
            f"json kb {name} .{key}"
            for name, shape in without_routes.items()
            for key in shape.__annotations__
        ),
        *(f"file {key}" for key in keys(schema, schema)),
    }
