"""Every interface offers what an operation declares."""

import inspect

import pytest
import typer

import kb
from kb.api import OPERATIONS, find_operation
from kb.api.atlas.operations import ATLAS
from kb.api.operation import Option, Outcome, operation
from kb.api.report import Paragraph
from kb.cli.commands import operation_callback
from kb.cli.language import language
from kb.cli.main import build
from kb.server.app import create_app
from kb.text import verbatim

IN_PYTHON = {"list": kb.table, "atlas": kb.chains} | {
    name: getattr(kb, name) for name in OPERATIONS if name in kb.__all__
}


@pytest.mark.parametrize("name", IN_PYTHON)
def test_a_function_takes_the_declared_options_with_their_defaults(name):
    declared = (ATLAS if name == "atlas" else find_operation(name)).offered("python")
    arguments = dict(inspect.signature(IN_PYTHON[name]).parameters)
    if arguments.pop("filters", None):
        declared = [option for option in declared if option.name in arguments]
    assert arguments.keys() - {"lang", "executor"} == {option.name for option in declared}
    for option in declared:
        assert (arguments[option.name].default is inspect.Parameter.empty) == option.required
        assert option.default is None or arguments[option.name].default == option.default


def test_a_route_takes_the_declared_options_and_none_that_touches_a_file():
    paths = create_app().openapi()["paths"]
    for each in map(find_operation, OPERATIONS):
        if each.served:
            taken = {x["name"] for x in paths[f"/v1/{each.name}"]["get"]["parameters"]}
            declared = {option.parameter or option.name for option in each.offered("http")}
            assert taken - {"lang", "offset", "limit", "name"} == declared - {"mechanism", "name"}
            assert not taken & {"out", "save", "force"}
        else:
            assert "get" not in paths.get(f"/v1/{each.name}", {})


def test_every_option_has_help_in_both_languages():
    for name in OPERATIONS:
        helps = []
        for lang in ("en", "ru"):
            token = language.set(lang)
            command = typer.main.get_command(build(name.split()[0], lang))
            language.reset(token)
            for word in name.split():
                command = command.commands[word]
            helps.append([command.help, *(parameter.help for parameter in command.params)])
        assert all(english != russian for english, russian in zip(*helps, strict=True)), name


def test_a_declaration_is_all_that_a_command_needs(capsys):
    @operation("echo", verbatim("Echo."), Option("how_often", int, verbatim("Times"), default=2))
    def echo(how_often):
        return Outcome({"said": "ha" * how_often}, [Paragraph("ha" * how_often)])

    app = typer.Typer(add_completion=False)
    app.command()(operation_callback(echo))
    for arguments in ([], ["--how-often", "1", "--format", "csv"]):
        app(arguments, standalone_mode=False)
    assert capsys.readouterr().out == "haha\nsaid\nha\n"
    with pytest.raises(kb.KbError, match="Did you mean how_often"):
        echo(how_oftn=1)
