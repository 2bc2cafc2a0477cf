"""Over the whole of every range and its edges: finite numbers and plots, or a message that names an input."""

import math
import random

import pytest

from kb.api import calculators
from kb.calculators.core.inputs import LARGEST, Choice, Number
from kb.calculators.core.registry import find, names
from kb.drawing.calculator_plot import figure
from kb.errors import KbError

ROUNDS = 48
# What physics says of an output, whatever the inputs.
WITHIN = {
    "efficiency": (0, 1),
    "efficiency_first": (0, 1),
    "plug_fraction": (0, 1),
    "ratio_min": (0, 1),
    "reduced_dissipation": (0, 1),
    "mode_ratio_1": (1, math.inf),
    "mode_ratio_2": (-1, 0),
    "max_pressure_angle_deg": (0, 90),
    "lever_angle_deg": (-30, 30),
    "sigma_z_mpa": (-math.inf, 0),
    "sigma_x_mpa": (-math.inf, 0),
    **dict.fromkeys(
        (
            "unevenness",
            "ratio_abs_min",
            "follower_lift_mm",
            "reaction_d_n",
            "y2_mm",
            "y3_mm",
            "effort_n",
            "overstressed_volume_mm3",
            "load_per_width_n_per_mm",
            "friction_per_width_n_per_mm",
            "plug_speed_mm_s",
        ),
        (0, math.inf),
    ),
}


def wild(rule, rng):
    if isinstance(rule, Choice):
        return rng.choice(list(rule.options))
    if not isinstance(rule, Number):
        return [rng.uniform(-1, 1) * 10 ** rng.uniform(-9, 9) for _ in range(2)]
    if rule.among:
        return rng.choice(rule.among)
    bounds = [b for b in (rule.above, rule.at_least, rule.below, rule.at_most) if b is not None]
    edges = [math.nextafter(b, side) for b in bounds if b for side in (-math.inf, math.inf)]
    edges = [*bounds, *edges, 0, 5e-324, 1 / LARGEST, LARGEST, -LARGEST, 90, 180]
    while True:
        wide = rng.choice((1, 1, -1)) * 10 ** rng.uniform(-15, 15)
        value = rng.choice((rng.choice(edges), wide, rng.uniform(*rule.usual_span())))
        value = round(value) if rule.whole else value
        if rule.holds(value) and (rule.above != 0 or value >= 1 / LARGEST):
            return value


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", names())
def test_finite_numbers_or_a_message_naming_an_input(name):
    calculator, rng, answered = find(name), random.Random(name), 0
    for attempt in range(ROUNDS):
        share = rng.choice((0.1, 0.2, 0.5, 1))
        inputs = {key: wild(rule, rng) for key, rule in calculator.rules.items() if rng.random() < share}
        try:
            found = calculators.calculate(name, inputs, example=True)["outputs"]
        except KbError as error:
            found = {}
            for message in (error.text.en, error.text.ru):
                assert set(message.partition(":")[0].split(", ")) <= set(calculator.rules), (message, inputs)
        for key, value in found.items():
            low, high = WITHIN.get(key, (-math.inf, math.inf))
            assert math.isfinite(value), (key, inputs)
            assert low - 1e-9 <= value <= high + 1e-9, (key, inputs)
        answered += bool(found)
        if found and attempt % 4 == 0:
            for plot in calculators.plots(name, inputs, example=True):
                assert figure(plot, calculator.axis_label, "ru")["data"]
    assert answered >= ROUNDS / 6
