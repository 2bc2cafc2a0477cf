import math
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.errors import KbError
from kb.units import to_number
from tests.support import ROOT

READINGS = [
    ("2kN", "N", 2000),
    ("2 KN", "N", 2000),
    ("2kn", "N", 2000),
    ("1,5 кН", "N", 1500),
    ("1,500 кН", "N", 1500),
    ("2 кн", "N", 2000),
    ("1\u00a0500,5 Н", "N", 1500.5),
    ("1,500,000 N", "kN", 1500),
    ("1,500.5", "N", 1500.5),
    ("1.500,5", "N", 1500.5),
    ("0,500", "N", 0.5),
    ("100 кгс", "N", 980.665),
    ("1 тс", "N", 9806.65),
    ("1 lbf", "N", 4.4482216152605),
    ("20 mm", "m", 0.02),
    ("20 ММ", "mm", 20),
    ('2"', "mm", 50.8),
    ('3/4"', "mm", 19.05),
    ("1 1/2 in", "mm", 38.1),
    ("-1-1/2in", "mm", -38.1),
    ("1½″", "mm", 38.1),
    ("Ø20 мм", "mm", 20),
    ("2 к" + "H", "N", 2000),
    ("2 k" + "Н", "N", 2000),
    ("2 in.", "mm", 50.8),
    ("5 µm", "mm", 0.005),
    ("5 мкм", "um", 5),
    ("−3e-1 m", "mm", -300),
    ("200 МПа", "MPa", 200),
    ("200 mpa", "MPa", 200),
    ("2,1·10⁵ Н/мм²", "GPa", 210),
    ("1 kgf/cm2", "MPa", 0.0980665),
    ("5 Nm", "N*m", 5),
    ("5 кН·м", "N*m", 5000),
    ("5 N-mm", "N*m", 0.005),
    ("5 nm", "mm", 5e-6),
    ("3 кг·м²", "kg*m^2", 3),
    ("3 kg/(m s^2)", "Pa", 3),
    ("1 л.с.", "W", 735.49875),
    ("1500 rpm", "rad/s", 50 * math.pi),
    ("1500 RPM", "Hz", 25),
    ("1500 об/мин", "rad/s", 50 * math.pi),
    ("50 Hz", "rad/s", 100 * math.pi),
    ("50 Гц", "rpm", 3000),
    ("1 rad/s", "Hz", 1 / math.tau),
    ("5 с⁻¹", "1/s", 5),
    ("60/min", "1/s", 1),
    ("0,5 rad", "deg", math.degrees(0.5)),
    ("30°", "rad", math.pi / 6),
    ("30 град", "deg", 30),
    ("5 %", "", 0.05),
    ("20 °C", "K", 293.15),
    ("7", "mm", 7),
    (7, "mm", 7),
]


@pytest.mark.parametrize(("typed", "unit", "value"), READINGS)
def test_reads(typed, unit, value):
    assert to_number(typed, unit) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("typed", "unit", "cause"),
    [
        ("1,500", "N", "1500 or 1.500"),
        ("1,500 N", "N", "two ways"),
        ("1,2,3", "N", "expected a number"),
        ("200 kg", "N", "kgf"),
        ("20 mm", "N", "cannot be converted to N"),
        ("1500 1/min", "rad/s", "turns or radians"),
        ("5 rad/s", "1/s", "turns or radians"),
        ("30°", "", "pure number"),
        ("5 %", "rad", "cannot be converted"),
        ("2 ton", "kg", "ambiguous"),
        ("2 blorps", "N", "unknown unit"),
        ("2*3 N", "N", "unknown unit"),
        ("2 3 N", "N", "unknown unit"),
        ("1/0 in", "mm", "unknown unit"),
        ("1/2,5 in", "mm", "unknown unit"),
        ("1 500/2", "mm", "unknown unit"),
        ("9**9**9", "N", "unknown unit"),
        ("1 kg/m*s", "Pa*s", "unknown unit"),
        ("1e999", "N", "not finite"),
        (10**400, "N", "not finite"),
        (math.nan, "N", "not finite"),
        ("", "N", "expected a number"),
        (True, "N", "expected a number"),
        ("1" * 200, "N", "at most"),
    ],
)
def test_refuses_and_names_the_input(typed, unit, cause):
    with pytest.raises(KbError, match=f"^load: .*{cause}"):
        to_number(typed, unit, "load")


@given(st.text("0123456789.,e-+*/^() kNmмкН°²_", max_size=12))
def test_any_text_gives_a_number_or_a_message(text):
    try:
        value = to_number("2" + text, "N")
    except KbError as error:
        value = len(error.text.ru)
    assert math.isfinite(value)


def test_metric_prefixes_do_not_load_pint():
    code = "import sys, kb.units as q; q.to_number('1,5 кН', 'N'); sys.exit('pint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
