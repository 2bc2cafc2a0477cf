"""The acceleration and inertia torque of a Hooke joint whose output shaft swings."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import number
from kb.calculators.core.numerics import TURN, sin_cos
from kb.calculators.core.plots import Curve, Plot, point
from kb.calculators.hooke_joint import angle_label, measured, steep_angle_warnings
from kb.text import Text, msg, verbatim


@dataclass(frozen=True)
class Inputs:
    shaft_angle_deg: float = number(msg("Angle between the shafts α"), at_least=0, below=90, example=10)
    input_angle_deg: float = number(msg("Input angle φ"), example=45, slider=(0, 360))
    input_speed_rad_s: float = number(msg("Input speed ω1"), example=94.25, slider=(0, 400))
    inertia_kg_m2: float = number(msg("Driven inertia I"), at_least=0, example=0.5)
    input_accel_rad_s2: float = number(msg("Input acceleration ε1"), default=0.0, slider=(-200, 200))
    shaft_angle_rate_rad_s: float = number(
        msg("Rate of the angle α′"), default=0.0, example=2, slider=(-10, 10)
    )
    shaft_angle_accel_rad_s2: float = number(
        msg("Acceleration of the angle α″"), default=0.0, slider=(-200, 200)
    )
    plane_angle_deg: float = number(msg("Angle of the bend plane β"), default=0.0, slider=(-180, 180))
    plane_rate_rad_s: float = number(msg("Rate of the plane β′"), default=0.0, slider=(-10, 10))
    plane_accel_rad_s2: float = number(msg("Acceleration of the plane β″"), default=0.0, slider=(-200, 200))


def output_motion(given: Inputs, input_angle: Any) -> tuple[Any, dict[Text, Any]]:
    """ω2, and the terms that add up to ε2."""
    sin_a, cos_a = sin_cos(given.shaft_angle_deg)
    sine, cosine = sin_cos(np.fmod(input_angle, 360) - math.fmod(given.plane_angle_deg, 360))
    d = sine**2 + (cos_a * cosine) ** 2
    k, g = cos_a / d, sin_a * sine * cosine / d
    k_lambda = -2 * cos_a * sin_a**2 * sine * cosine / d**2
    k_alpha = sin_a * ((cos_a * cosine) ** 2 - sine**2) / d**2
    g_alpha = cos_a * sine * cosine * (1 + (sin_a * cosine) ** 2) / d**2
    swing, plane = given.shaft_angle_rate_rad_s, given.plane_rate_rad_s
    spin = given.input_speed_rad_s - plane
    terms = {
        verbatim("Kλ λ′²"): k_lambda * spin**2,
        verbatim("2 Kα λ′ α′"): 2 * k_alpha * spin * swing,
        verbatim("K ε1"): k * given.input_accel_rad_s2,
        verbatim("Gα α′² + G α″"): g_alpha * swing**2 + g * given.shaft_angle_accel_rad_s2,
        msg("bend plane"): (cos_a - k) * given.plane_accel_rad_s2 - plane * swing * sin_a,
    }
    return k * spin + g * swing + plane * cos_a, terms


def acceleration(given: Inputs, input_angle: Any) -> Any:
    return sum(output_motion(given, input_angle)[1].values())


def compute(given: Inputs) -> Result:
    speed, terms = output_motion(given, given.input_angle_deg)
    total = sum(terms.values())
    outputs = {
        "output_speed_rad_s": speed,
        "output_accel_rad_s2": total,
        "added_torque_nm": given.inertia_kg_m2 * total,
    }
    return Result(outputs, steep_angle_warnings(shaft_angle_deg=given.shaft_angle_deg))


def plots(given: Inputs) -> list[Plot]:
    phi = given.input_angle_deg % 360

    def family(factor: float) -> list[Curve]:
        others = [
            Curve(
                angle_label(a), TURN, factor * acceleration(replace(given, shaft_angle_deg=a), TURN), "dashed"
            )
            for a in (2, 5, 10)
            if a != given.shaft_angle_deg
        ]
        own = Curve(angle_label(given.shaft_angle_deg), TURN, factor * acceleration(given, TURN))
        return [own, *others, point(phi, factor * acceleration(given, phi))]

    terms = [
        Curve(label, TURN, term, "dashed")
        for label, term in output_motion(given, TURN)[1].items()
        if term.any()
    ]
    return [
        Plot(
            "acceleration",
            msg("Output acceleration over a turn"),
            "input_angle_deg",
            "output_accel_rad_s2",
            family(1),
        ),
        Plot(
            "torque",
            msg("Inertia torque over a turn"),
            "input_angle_deg",
            "added_torque_nm",
            family(given.inertia_kg_m2),
        ),
        Plot(
            "terms",
            msg("The terms of ε2"),
            "input_angle_deg",
            "output_accel_rad_s2",
            [Curve("ε2", TURN, acceleration(given, TURN)), *terms],
        ),
    ]


CALCULATOR = Calculator(
    title=msg("Cardan joint on moving shafts"),
    subject="joints",
    position=3,
    answers=msg(
        "The output acceleration and inertia torque of a cardan joint whose shafts move, as over suspension "
        "travel."
    ),
    inputs=Inputs,
    outputs={
        "output_speed_rad_s": msg("Output speed ω2"),
        "output_accel_rad_s2": msg("Output acceleration ε2"),
        "added_torque_nm": msg("Added torque I ε2"),
    },
    compute=compute,
    plots=plots,
    formulas=(
        Formula(r"K = \frac{\cos α}{D}, \quad D = 1 - \sin^2 α \cos^2 λ, \quad M = I ε_2", ours=False),
        Formula(r"λ = φ - β, \quad G = \frac{\sin α \sin 2λ}{2D}"),
        Formula(r"K_λ = \frac{∂K}{∂λ}, \quad K_α = \frac{∂K}{∂α}, \quad G_α = \frac{∂G}{∂α}"),
        Formula(r"ω_2 = K λ' + G α' + β' \cos α"),
        Formula(
            r"ε_2 = K (ε_1 - β'') + K_λ λ'^2 + 2 K_α λ' α' + G_α α'^2 + G α'' + β'' \cos α - β' α' \sin α"
        ),
    ),
    assumptions=(
        msg(
            "The input axis is fixed along z, the driving pin is (cos φ, sin φ, 0), and the output axis is "
            "(sin α cos β, sin α sin β, cos α). ω2 is the output's absolute angular velocity along its own "
            "axis."
        ),
        msg(
            "The driven parts are rigid and axisymmetric; torsional compliance and resonance are not "
            "modelled."
        ),
        msg(
            "The added torque is what accelerates the driven parts; the reaction is opposite. With fixed "
            "axes, M1/K − I ε2 is left for the load."
        ),
    ),
    source="krivonosova-cardan",
    from_source=msg("The problem, and the acceleration at a constant angle."),
    ours=msg("The exact terms for a changing angle, the moving bend plane and the derivatives."),
    pairs={"ШЛ2": {}, "ШК2": {}, "КК2": {}},
    mechanisms={"hooke-joint": measured},
    related=("hooke-joint", "double-hooke-joint"),
)
