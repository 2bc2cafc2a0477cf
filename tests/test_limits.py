"""The limits in the code, in its messages and in the manual are the same.

Each row of docs/limits.md names its constants in a comment. Every `LimitError` in the source is read, so a
new limit fails here until its message states it and the page has its row.
"""

import ast
import re
from functools import cache
from importlib import import_module

import pytest

import kb
from kb.api import find_operation
from kb.errors import LimitError
from kb.formats.files import read_bytes
from tests.support import ROOT, reference_description

PAGE = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| (?!what \|)(.+?) \| (.+?)(?: <!-- (.+) -->)? \|$", PAGE, re.MULTILINE)
CONSTANT = re.compile(r"_?MAX_\w+|MOST_\w+|LARGEST")
# These state the limit that they are given, so it is sought in the calls to them.
HELPERS = {"kb.formats.limits.check_size", "kb.formats.limits.read_limited", "kb.formats.limits.too_deep"}


def numbers(text):
    text = re.sub(r"(?<=\d)[, \u00a0\u202f](?=\d{3}\b)", "", text.replace("10¹⁵", "1e15"))
    scales = {"": 1, " million": 10**6, " MB": 2**20, " МБ": 2**20}
    found = re.findall(rf"(\d+(?:\.\d+)?(?:e[+-]?\d+)?)({'|'.join(scales)[1:]}|)", text)
    return [float(number) * scales[unit] for number, unit in found]


def value(constant):
    module, _, name = constant.rpartition(".")
    return getattr(import_module(f"kb.{module}"), name)


DOCUMENTED = {
    name: x for _, cell, names in ROWS for name, x in zip(names.split(), numbers(cell), strict=False)
}


class Module:
    def __init__(self, path):
        self.name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        self.tree = ast.parse(path.read_bytes())
        nodes = list(ast.walk(self.tree))
        self.parents = {child: node for node in nodes for child in ast.iter_child_nodes(node)}
        self.calls = [node for node in nodes if isinstance(node, ast.Call)]
        self.imported = {
            alias.asname or alias.name: f"{node.module}.{alias.name}"
            for node in nodes
            if isinstance(node, ast.ImportFrom)
            for alias in node.names
        }

    def full_name(self, node):
        first, dot, rest = ast.unparse(node).partition(".")
        return self.imported.get(first, f"{self.name}.{first}") + dot + rest

    def around(self, node, kind):
        while (node := self.parents.get(node)) and not isinstance(node, kind):
            pass
        return node

    def constants(self, node):
        return {
            self.full_name(x).removeprefix("kb.")
            for x in ast.walk(node)
            if CONSTANT.fullmatch(getattr(x, "id", None) or getattr(x, "attr", ""))
        }

    def stated(self, call):
        """The constants among its arguments, or behind the local variables and the defaults among them."""
        found, function = self.constants(call), self.around(call, ast.FunctionDef | ast.AsyncFunctionDef)
        used = {x.id for x in ast.walk(call) if isinstance(x, ast.Name)}
        for node in ast.walk(function) if function else ():
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) in used:
                found |= self.constants(node.value)
        return found


@cache
def modules():
    paths = (ROOT / "kb").rglob("*.py")
    return [Module(x) for x in paths if re.search(rb"LimitError|MAX_|MOST_|limits\.", x.read_bytes())]


def limit_errors():
    for module in modules():
        for call in module.calls:
            function = module.around(call, ast.FunctionDef)
            is_helper = function and f"{module.name}.{function.name}" in HELPERS
            if ast.unparse(call.func) == "LimitError" and not is_helper:
                yield module, call


@pytest.mark.parametrize(("what", "cell", "constants"), ROWS, ids=[row[2] for row in ROWS])
def test_a_row_has_the_numbers_of_the_code_and_of_its_page(what, cell, constants):
    assert numbers(cell) == [value(constant) for constant in constants.split()]
    for page, anchor in re.findall(r"\]\((.+?)#(.+?)\)", what):
        text = (ROOT / "docs" / page).read_text(encoding="utf-8")
        section = re.split(rf"(?im)^#+ {anchor.replace('-', ' ')}$", text)[1].partition("\n#")[0]
        assert set(numbers(cell)) <= set(numbers(section))


def test_every_limit_that_a_message_states_is_in_the_manual():
    stated = {x for module, call in limit_errors() for x in module.stated(call)}
    for module in modules():
        for call in module.calls:
            if ast.unparse(call.func) == "msg" or module.full_name(call.func) in HELPERS:
                stated |= module.constants(call)
    assert len(stated) > 40
    assert stated - set(DOCUMENTED) == set()


def test_every_limit_error_states_the_limit_that_was_checked():
    silent, astray = [], []
    for module, call in limit_errors():
        stated, guard = module.stated(call), module.around(call, ast.If)
        if not stated:
            silent.append(module.name)
        if guard and not module.constants(guard.test) <= stated:
            astray.append(f"{module.name}:{call.lineno}")
    # The workers state the time that they were made with, which is `MAX_SECONDS` outside tests.
    assert (silent, astray) == (["kb.server.workers"], [])


def four_bar(**changes):
    description = reference_description("four-bar")
    driven = next(joint for joint in description["joints"].values() if joint.get("driven"))
    driven |= changes
    return kb.load(description)


# Messages that work out their number, or are given it.
@pytest.mark.parametrize(
    ("constant", "exceed"),
    [
        ("kinematics.drive.MAX_STEPS_BY_LINKS", lambda n: kb.simulate(four_bar(), steps=n // 4 + 1)),
        ("kinematics.drive.MAX_TURNS", lambda n: kb.simulate(four_bar(stroke=360 * n + 1))),
        (
            "api.motion.operations.MAX_SERVED_LINK_STEPS",
            lambda n: find_operation("simulate").check_served(
                {"mechanism": four_bar(), "steps": n, "at": None}
            ),
        ),
        ("formats.limits.MAX_BYTES", lambda n: read_bytes(b" " * (n + 1), "a.toml")),
        (
            "formats.limits.MAX_NESTING",
            lambda n: read_bytes(b'{"a":' * (n + 1) + b"1" + b"}" * (n + 1), "a.json"),
        ),
        (
            "formats.limits.MAX_XML_NESTING",
            lambda n: read_bytes(b"<robot>" + b"<a>" * n + b"</a>" * n + b"</robot>", "a.urdf"),
        ),
        (
            "calculators.core.inputs.LARGEST",
            lambda n: kb.calculate("hooke-joint", shaft_angle_deg=1, input_angle_deg=2 * n),
        ),
    ],
)
def test_the_message_has_the_manuals_number_in_both_languages(constant, exceed):
    with pytest.raises(LimitError) as raised:
        exceed(int(limit := DOCUMENTED[constant]))
    assert limit in numbers(raised.value.text.en)
    assert limit in numbers(raised.value.text.ru)
