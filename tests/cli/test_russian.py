"""What the commands print in Russian: the standard terms, decimal commas, and no link left in English."""

import re

import pytest

import kb


@pytest.fixture
def russian(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")

    def printed(command):
        outcome = cli(*command.split(), "--lang", "ru")
        assert outcome.status == 0, outcome.err
        return outcome.out + outcome.err

    return printed


@pytest.mark.parametrize(
    ("command", "terms"),
    [
        ("analyze crank-shaper", ["Число звеньев, включая стойку", "Число степеней свободы", "серьга"]),
        ("analyze four-bar", ["Мгновенная подвижность", "Местные подвижности", "W = 3n − 2p₅ − p₄"]),
        ("analyze four-bar", ["не учитывает избыточные связи: q = 3", "не компенсирует перекос"]),
        ("analyze stewart-platform", ["«шток» (rod1)"]),
        ("simulate crank-shaper", ["Уравновешивающий момент", "Угловая скорость входного звена ω₁", "φ₁"]),
        ("select ВПВ --load 20kN", ["Допускаемая нагрузка", "Сталь 45"]),
        ("select ВПВ --load 20kN", ["деформируется пластически", "фактическое давление"]),
        ("show pulley", ["обойма"]),
        ("show wobble-plate", ["шайба"]),
        ("show six-axis-arm", ["плечо", "кисть"]),
        ("show jansen-leg", ["в шагающее движение"]),
        ("show schatz", ["сложное пространственное движение"]),
    ],
)
def test_the_terms_are_those_of_the_textbooks(russian, command, terms):
    printed = russian(command)
    assert [term for term in terms if term not in printed] == []


@pytest.mark.parametrize("name", ["cam-rocker", "crank-shaper", "triple-rocker", "rssr", "spur-gears"])
@pytest.mark.parametrize("command", ["analyze", "simulate", "rationalize", "show"])
def test_numbers_have_commas_and_links_have_russian_names(russian, command, name):
    # What is to be typed stays as it is, and a link's own name stands in brackets after its Russian.
    printed = re.sub(rf"kb .*|{name}|\([\w-]+\)", "", russian(f"{command} {name}"))
    assert re.findall(r"\S*\d\.\d\S*", printed) == []
    assert [link for link in kb.load(name).links if re.search(rf"\b{link}\b", printed)] == []
