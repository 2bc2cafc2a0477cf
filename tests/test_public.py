import copy
import math
import pickle
import subprocess
import sys

import networkx as nx
import pytest

import kb
from tests.support import REFERENCE, ROOT, reference_description

FOUR_BAR = REFERENCE / "mechanisms" / "four-bar.toml"


def test_importing_kb_loads_no_library():
    script = (
        "import sys, kb; kb.query; print({'numpy', 'pandas', 'sqlalchemy', 'pydantic'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "set()\n"


def test_an_empty_answer_keeps_its_columns_and_its_reason():
    frame = kb.query("ПП", lang="ru")
    assert (len(frame), sorted(frame.columns)) == (0, sorted(kb.query("В").columns))
    assert frame.attrs["alternatives"]
    assert all(isinstance(note, str) for note in frame.attrs["notes"])
    assert list(kb.table("mechanisms", search="zzzz").columns) == list(kb.table("mechanisms").columns)


@pytest.mark.parametrize("given", [FOUR_BAR, str(FOUR_BAR), reference_description("four-bar")], ids=type)
def test_any_form_of_a_mechanism_gives_the_clis_answer(given, cli):
    answer = kb.analyze(given)
    assert answer == cli("analyze", FOUR_BAR, "--format", "json").json
    assert copy.deepcopy(answer).mobility == pickle.loads(pickle.dumps(answer))["mobility"] == 1
    assert isinstance(kb.load(given).graph, nx.MultiGraph)


def test_add_convert_and_remove(own_database, tmp_path):
    assert kb.add(FOUR_BAR, name="mine").key == "user/mine"
    assert kb.convert("mine", tmp_path / "mine.json") == []
    kb.remove("mine")
    assert kb.load(tmp_path / "mine.json").joints == kb.load(FOUR_BAR).joints
    assert kb.table("mechanisms", origin="user").empty


@pytest.mark.parametrize(
    "call",
    [
        lambda: kb.query("В", lang="de"),
        lambda: kb.query(None),
        lambda: kb.table("pears"),
        lambda: kb.table("mechanisms", colour="red"),
        lambda: kb.load(7),
        lambda: kb.load("nothing of the kind"),
        lambda: kb.simulate(FOUR_BAR, steps=0),
        lambda: kb.solver(FOUR_BAR, drive="Z"),
        lambda: kb.from_bytes(None),
        lambda: kb.to_bytes(FOUR_BAR, ".gif"),
        lambda: kb.calculator(x={"over": 0})(abs),
        lambda: kb.rationalize(FOUR_BAR, top=2.5),
        lambda: kb.chains(5),
        lambda: kb.calculate("hooke-joint"),
    ],
)
def test_bad_input_raises_kb_error_in_both_languages(call):
    with pytest.raises(kb.KbError) as raised:
        call()
    assert str(raised.value) == raised.value.text.en != raised.value.text.ru


def test_a_solver_gives_the_columns_of_the_redrawn_mechanism():
    description = reference_description("four-bar")
    columns = kb.solver(description).move(steps=24, at={"C": [31, 28]})
    description["joints"]["C"]["at"] = [31, 28]
    frame = kb.simulate(description, 24)
    assert list(columns) == list(frame.columns)
    assert all(columns[name] == pytest.approx(frame[name].to_numpy(), abs=1e-8) for name in columns)


@pytest.mark.parametrize("extension", [".toml", "xlsx", ".graphml"])
def test_bytes_are_what_a_file_would_hold(extension):
    assert kb.from_bytes(kb.to_bytes(FOUR_BAR, extension)) == kb.load(FOUR_BAR)
    assert kb.from_bytes(FOUR_BAR.read_text(encoding="utf-8")) == kb.load(FOUR_BAR)


def test_a_function_becomes_a_calculator_with_units_ranges_and_warnings():
    @kb.calculator(wrap_deg={"above": 0}, friction={"at_least": 0, "at_most": 1, "default": 0.3})
    def belt_friction(wrap_deg, friction):
        warnings = [kb.Text("It slips.", "Ремень буксует.")] * (wrap_deg < 120)
        return {"ratio": math.exp(friction * math.radians(wrap_deg)), "warnings": warnings}

    answer = belt_friction(wrap_deg="2 rad", lang="ru")
    assert (answer.name, answer.warnings) == ("belt-friction", ["Ремень буксует."])
    assert answer.outputs == {"ratio": pytest.approx(math.exp(0.6))}
    for given, words in (({"wrap_deg": 0}, "out of range"), ({}, "wrap_deg"), ({"wrap_deg": 1e14}, "finite")):
        with pytest.raises(kb.KbError, match=words):
            belt_friction(**given)
