import math
import subprocess
import sys

import pint
import pytest

from kb.errors import KbError
from kb.units import METRES_PER_UNIT, length_unit_named, to_number, to_speed, unit_sign
from tests.support import ROOT


@pytest.mark.parametrize(
    ("typed", "length_unit", "speed"),
    [
        ("80 rpm", None, 80 * math.tau / 60),
        ("-80 об/мин", None, -80 * math.tau / 60),
        ("30 deg/s", None, math.pi / 6),
        ("30 °/с", None, math.pi / 6),
        ("2 Hz", None, 2 * math.tau),
        ("1,5", None, 1.5),
        ("0.2 m/s", "mm", 200),
        ("0,254 м/с", "in", 10),
        ("6 m/min", "cm", 10),
        (3, "ft", 3),
    ],
)
def test_speeds(typed, length_unit, speed):
    assert to_speed(typed, length_unit) == pytest.approx(speed, rel=1e-12)


@pytest.mark.parametrize(("typed", "length_unit"), [("80 rpm", "mm"), ("0.2 m/s", None), ("5 1/s", None)])
def test_a_speed_of_the_wrong_kind_is_an_error(typed, length_unit):
    with pytest.raises(KbError, match=r"^speed: .* cannot be converted"):
        to_speed(typed, length_unit, "speed")


def test_units_of_length_agree_with_pint_and_are_found_by_their_signs():
    registry = pint.UnitRegistry()
    for unit, metres in METRES_PER_UNIT.items():
        assert registry.Quantity(1, unit).m_as("m") == pytest.approx(metres, rel=1e-12)
        assert length_unit_named(unit_sign(unit).en) == length_unit_named(unit_sign(unit).ru) == unit


@pytest.mark.parametrize("unit", ["rad/s^2", "rpm", "kg*m^2", "N*m*s/rad", "MPa/m", "um", "deg", "in", "ft"])
def test_a_sign_that_we_print_can_be_typed(unit):
    for sign in (unit_sign(unit).en, unit_sign(unit).ru):
        assert to_number(f"2 {sign}", unit) == pytest.approx(2)


def test_plain_numbers_and_prefixes_load_neither_pint_nor_numpy():
    program = """
import sys
from kb.units import to_speed
print(to_speed(2.0), to_speed("0.2 m/s", "mm"), {"pint", "numpy"} & set(sys.modules))
"""
    assert (
        subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True) == "2.0 200.0 set()\n"
    )
