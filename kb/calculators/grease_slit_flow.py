"""A Herschel–Bulkley grease pressed through a gap between fixed parallel walls."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import number
from kb.calculators.core.numerics import reaches
from kb.calculators.core.plots import Band, Curve, Plot, point
from kb.text import Text, msg


@dataclass(frozen=True)
class Grease:
    yield_stress_pa: float = number(msg("Yield stress τ0"), at_least=0, example=400)
    consistency_pa_sn: float = number(msg("Consistency K"), above=0, example=20)
    flow_index: float = number(msg("Flow index n"), at_least=0.2, at_most=1, example=0.6)


@dataclass(frozen=True)
class Slit:
    gap_mm: float = number(msg("Full gap h"), above=0, example=0.5)
    pressure_gradient_mpa_per_m: float = number(msg("Pressure gradient G"), above=0, example=4)


@dataclass(frozen=True)
class Inputs(Grease, Slit):
    @property
    def threshold(self) -> float:
        return self.yield_stress_pa / (500 * self.gap_mm)


def flow(given: Inputs, gradient: Any) -> dict[str, Any]:
    h, n = given.gap_mm, given.flow_index
    wall = 500 * gradient * h
    plug = np.where(reaches(given.yield_stress_pa, wall), 1.0, given.yield_stress_pa / wall)
    rate = (wall * (1 - plug) / given.consistency_pa_sn) ** (1 / n)
    speed = n / (n + 1) * h / 2 * (1 - plug) * rate
    return {
        "wall_shear_pa": wall,
        "plug_fraction": plug,
        "plug_speed_mm_s": speed,
        "flow_per_width_mm2_s": speed * h * (n + 1 + n * plug) / (2 * n + 1),
        "threshold_gradient_mpa_per_m": given.threshold,
    }


def turbulence_warnings(speed_m_s: float, stress_pa: float) -> list[Text]:
    """By the Reynolds number 12 ρ V²/τ of a slit (2 ρ V h/μ for a Newtonian fluid), with ρ = 900 kg/m³."""
    warning = msg("At such a speed the flow would not stay laminar, so the model does not hold.")
    return [warning] if 12 * 900 * speed_m_s * speed_m_s > 2000 * stress_pa else []


def compute(given: Inputs) -> Result:
    outputs = flow(given, given.pressure_gradient_mpa_per_m)
    still = msg("The grease does not move: the gradient does not exceed the threshold.")
    mean_speed = outputs["flow_per_width_mm2_s"] / given.gap_mm / 1000
    return Result(
        outputs,
        turbulence_warnings(mean_speed, outputs["wall_shear_pa"]),
        [still] if outputs["plug_fraction"] == 1 else [],
    )


def plots(given: Inputs) -> list[Plot]:
    gradient, half = given.pressure_gradient_mpa_per_m, given.gap_mm / 2
    now, grease = flow(given, gradient), msg("grease")
    plug, y = now["plug_fraction"], np.linspace(-1, 1, 201)
    sheared = np.maximum(np.abs(y) - plug, 0) / ((1 - plug) or 1)
    profile = Curve(grease, now["plug_speed_mm_s"] * (1 - sheared ** (1 + 1 / given.flow_index)), half * y)
    gradients = np.linspace(0.005, 1, 200) * 1.5 * max(gradient, given.threshold)
    newtonian = replace(given, yield_stress_pa=0, flow_index=1)
    curves = [
        Curve(grease, gradients, flow(given, gradients)["flow_per_width_mm2_s"]),
        Curve(
            msg("Newtonian, viscosity K"),
            gradients,
            flow(newtonian, gradients)["flow_per_width_mm2_s"],
            "dashed",
        ),
        point(gradient, now["flow_per_width_mm2_s"]),
    ]
    core = [Band(msg("plug"), "y", -plug * half, plug * half)] if plug else []
    return [
        Plot(
            "profile",
            msg("Velocity across the gap"),
            "speed_mm_s",
            "y_mm",
            [profile],
            core,
        ),
        Plot(
            "flow",
            msg("Flow against the gradient"),
            "pressure_gradient_mpa_per_m",
            "flow_per_width_mm2_s",
            curves,
        ),
    ]


LAW = Formula(r"|τ| = τ_0 + K |γ|^n, \quad |τ| ≤ τ_0: γ = 0", ours=False)

CALCULATOR = Calculator(
    title=msg("Grease in a narrow gap"),
    subject="lubrication",
    position=1,
    answers=msg(
        "Whether grease moves through a narrow gap under pressure, how fast, and how thick its unsheared "
        "core is."
    ),
    inputs=Inputs,
    outputs={
        "wall_shear_pa": msg("Shear at the wall"),
        "plug_fraction": msg("Plug's share of the gap ξ"),
        "plug_speed_mm_s": msg("Plug's speed"),
        "flow_per_width_mm2_s": msg("Flow per width q"),
        "threshold_gradient_mpa_per_m": msg("Threshold gradient"),
    },
    compute=compute,
    plots=plots,
    axes={"speed_mm_s": msg("Speed"), "y_mm": msg("From the mid-plane")},
    formulas=(
        LAW,
        Formula(
            r"τ_w = \frac{G h}{2}, \quad ξ = \min\left(\frac{τ_0}{τ_w}, 1\right), \quad G_0 = \frac{2 τ_0}{h}"
        ),
        Formula(
            r"u_p = \frac{n}{n + 1} \frac{h}{2} (1 - ξ) γ(τ_w), \quad q = u_p h \frac{n + 1 + n ξ}{2n + 1}"
        ),
        Formula(r"u(y) = u_p \left(1 - \left(\frac{\max(2|y|/h - ξ, 0)}{1 - ξ}\right)^{1 + 1/n}\right)"),
    ),
    assumptions=(
        msg("Fixed, smooth, parallel walls with no slip; steady, laminar flow at one temperature."),
        msg("The grease follows the Herschel–Bulkley law, γ being the shear rate; n = 1 is a Bingham fluid."),
    ),
    source="kuzmin-grease",
    from_source=msg("The law of the grease, and how the flow grows with the gradient and the gap."),
    ours=msg("The solution for smooth walls, and the example's values."),
    pairs={"ЦЖ1": {}, "ЦЖ2": {}, "ШЛ1": {}, "КС1": {}},
    mechanisms={"slider-pad": {}},
    related=("grease-slider-film", "grease-rough-contacts"),
)
