import re
import sys

import pytest

import kb.calculators
from kb.api import calculators
from kb.api.calculators.report import plain_formula
from kb.calculators.core import reference, registry
from kb.calculators.core.inputs import Choice, Number
from kb.errors import KbError
from kb.resources import read_seed
from kb.store.sections.calculators import rows
from tests.support import ROOT


@pytest.mark.parametrize("name", registry.names())
def test_the_example_gives_every_declared_output_under_every_choice(name):
    calculator = registry.find(name)
    assert list(calculators.calculate(name, {}, example=True)["outputs"]) == list(calculator.outputs)
    choices = [
        {key: option}
        for key, rule in calculator.rules.items()
        if isinstance(rule, Choice)
        for option in rule.options
    ]
    for inputs in [{}, *choices[: 2 if name == "striker-rod-rock-impact" else None]]:
        plots = calculators.plots(name, inputs, example=True)
        assert len({plot.name for plot in plots}) == len(plots)
        for plot in plots:
            assert {plot.x, plot.y} <= {
                *calculator.rules,
                *calculator.outputs,
                *calculator.axes,
                "x_mm",
                "y_mm",
            }
            assert plot.prism or next(plot.rows())


@pytest.mark.parametrize("name", registry.names())
def test_every_bad_value_is_named(name):
    calculator = registry.find(name)
    example = calculator.example()
    for key in example:
        rule = calculator.rules[key]
        bad = ["nonsense", float("nan"), "1e999", True, {"a": 1}]
        if isinstance(rule, Number):
            bad += [
                1e16,
                *(
                    value
                    for value in (rule.above, rule.below, -1e9, 1e9 + 0.5)
                    if value is not None and not rule.holds(value)
                ),
            ]
        for value in bad:
            with pytest.raises(KbError, match=f"^{key}: "):
                calculators.calculate(name, example | {key: value})
        if rule.default is None and not rule.optional:
            with pytest.raises(KbError, match=f"Missing: {key} "):
                calculators.calculate(name, example | {key: None})
        with pytest.raises(KbError, match=f"Did you mean {key}"):
            calculators.calculate(name, example | {key + "x": 1})


@pytest.mark.parametrize("name", registry.all_entries())
def test_an_entry_is_whole_in_both_languages(name):
    described = calculators.describe(name)
    for words in [
        described["title"],
        described["answers"],
        described["citation"],
        *described["assumptions"],
        *described["findings"],
    ]:
        assert re.search("[а-я]", words.ru)
        assert not re.search("[а-я]", words.en)
    assert set(described["related"]) <= set(registry.all_entries())
    assert described["pairs"] or described["mechanisms"]
    assert bool(described["formulas"]) == described["has_calculation"]
    for formula in described["formulas"]:
        assert not set(plain_formula(formula["latex"])) & set("\\{}")


def test_no_erratum_is_left_without_its_calculator():
    assert set(read_seed("calculators/errata.toml")) <= set(registry.names())


def test_the_reference_page_is_up_to_date():
    page = (ROOT / "docs" / "calculator-reference.md").read_text(encoding="utf-8")
    assert page == reference.page(), (
        "run: python -m kb.calculators.core.reference docs/calculator-reference.md"
    )


def test_the_manuals_new_calculator_is_one_file(tmp_path, monkeypatch, cli):
    manual = (ROOT / "docs" / "calculators.md").read_text(encoding="utf-8")
    (tmp_path / "belt_friction.py").write_text(
        re.search(r"```py\n(.*?)```", manual, re.DOTALL)[1], encoding="utf-8"
    )
    monkeypatch.setattr(kb.calculators, "__path__", [*kb.calculators.__path__, str(tmp_path)])
    try:
        assert cli("calc", "belt-friction", "wrap_deg=10 rad", "--format", "json").json["outputs"] == {
            "ratio": pytest.approx(20.0855369)
        }
        assert (
            "wrap_deg: with this value the result is not a finite"
            in cli("calc", "belt-friction", "wrap_deg=1e9").err
        )
        assert "Угол обхвата" in cli("calc", "belt-friction", "--help", "--lang", "ru").out
        assert "## belt-friction" in reference.page()
        assert any(row.get("calculator") == "belt-friction" for table in rows() for row in table.rows)
    finally:
        sys.modules.pop("kb.calculators.belt_friction", None)


@pytest.mark.parametrize("name", registry.names())
def test_an_input_takes_the_unit_that_its_label_shows(name):
    for key, rule in registry.find(name).rules.items():
        if isinstance(rule, Number):
            sign = rule.unit(key).sign
            assert {rule.read(key, f"{rule.usual} {shown}") for shown in (sign.en, sign.ru)} == {rule.usual}
