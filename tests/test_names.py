import pytest

from kb.atlas.names import id_named, names
from kb.calculators.core import registry
from kb.calculators.core.inputs import Choice, by_known_name
from kb.names import folded
from kb.pairs.materials import all_materials, find_material


def spellings(name):
    yield from (name, name.upper(), f" {name} ", name.replace("ё", "е"))
    for sign in " -_":
        yield name.replace("-", sign).replace("_", sign).replace(" ", sign)


def test_no_material_hides_another():
    for material in all_materials():
        for name in (material.name, material.title.en, material.title.ru, *material.spellings):
            assert {find_material(typed) for typed in spellings(name)} == {material}


@pytest.mark.parametrize("typed", ["Сталь 45", "Сталь углеродистая C45", "carbon steel c45"])
def test_steel_answers_to_its_present_and_former_titles(typed):
    assert find_material(typed).name == "steel"


def test_no_chain_hides_another():
    for key, name in names().items():
        assert {id_named(name.en.upper()), id_named(name.ru.lower())} == {key}


@pytest.mark.parametrize("name", registry.names())
def test_no_calculator_input_or_option_hides_another(name):
    assert {registry.known_name(typed) for typed in spellings(name)} == {name}
    rules = registry.find(name).rules
    for key, rule in rules.items():
        assert all(by_known_name(rules, {typed: 1}) == {key: 1} for typed in spellings(key))
        for option, label in rule.options.items() if isinstance(rule, Choice) else ():
            typed = [each for word in (option, label.en, label.ru) for each in spellings(word)]
            assert {rule.read(key, each) for each in typed} == {option}


def test_a_cyrillic_coordinate_is_its_latin_twin_but_other_letters_differ():
    assert folded("Ось Х") == folded("ось x") != folded("ось z")
