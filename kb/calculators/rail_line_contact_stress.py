"""The stresses beneath a cylindrical wheel on a flat rail."""

import math
from dataclasses import dataclass

import numpy as np

from kb.calculators.core import half_space
from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import number
from kb.calculators.core.plots import Band, Curve, Field, Plot, point
from kb.pairs.hertz import LineContact, effective_modulus, line_contact
from kb.text import figure, msg, verbatim

PEAK_DEPTH = math.sqrt((math.sqrt(5) - 1) / 2)
"""Where z − z²/sqrt(1 + z²), the shear on the axis, is greatest."""


@dataclass(frozen=True)
class Inputs:
    load_per_length_n_per_mm: float = number(msg("Load per length w"), above=0, example=8000)
    wheel_radius_mm: float = number(msg("Wheel's radius R"), above=0, example=475)
    x_over_a: float = number(msg("Along the rail, x/a"), example=0.866, slider=(-3, 3))
    z_over_a: float = number(msg("Depth, z/a"), above=0, example=0.5, slider=(0, 3))
    wheel_modulus_mpa: float = number(msg("Wheel's modulus"), above=0, default=210_000.0)
    rail_modulus_mpa: float = number(msg("Rail's modulus"), above=0, default=210_000.0)
    wheel_poisson: float = number(msg("Wheel's Poisson ratio"), at_least=0, at_most=0.5, default=0.3)
    rail_poisson: float = number(msg("Rail's Poisson ratio"), at_least=0, at_most=0.5, default=0.3)

    @property
    def contact(self) -> LineContact:
        modulus = effective_modulus(
            self.wheel_modulus_mpa, self.wheel_poisson, self.rail_modulus_mpa, self.rail_poisson
        )
        return line_contact(self.load_per_length_n_per_mm, self.wheel_radius_mm, modulus)


def compute(given: Inputs) -> Result:
    a, pressure = given.contact.half_width, given.contact.peak_pressure
    along, down, shear = half_space.under_line(given.x_over_a, given.z_over_a)
    outputs = {
        "half_width_mm": a,
        "peak_pressure_mpa": pressure,
        "sigma_x_mpa": pressure * along,
        "sigma_z_mpa": pressure * down,
        "tau_xz_mpa": pressure * shear,
        "max_shear_mpa": pressure * half_space.shear_under_line(0, PEAK_DEPTH),
        "max_shear_depth_mm": a * PEAK_DEPTH,
        "orthogonal_shear_range_mpa": pressure / 2,
    }
    return Result(outputs, half_space.large_patch_warnings(a, given.wheel_radius_mm))


def plots(given: Inputs) -> list[Plot]:
    pressure, x, z = given.contact.peak_pressure, given.x_over_a, given.z_over_a
    along, depths = np.linspace(-3, 3, 121), np.linspace(1e-3, 3, 76)
    field = Field("shear_mpa", along, depths, pressure * half_space.shear_under_line(along, depths[:, None]))
    passing = np.linspace(-1, 1, 241) * max(3, abs(x), 2 * z)
    swings = [
        Curve(
            verbatim("z/a = ") + figure(depth),
            passing,
            pressure * half_space.under_line(passing, depth)[2],
            "line" if depth == z else "dashed",
        )
        for depth in dict.fromkeys((z, 0.5))
    ]
    on_axis = Curve(msg("under the centre"), depths, pressure * half_space.shear_under_line(0, depths))
    cracks = Band(msg("worst cracks in the tests"), "x", 0.5, 1)
    return [
        Plot(
            "field",
            msg("In-plane shear, as photoelastic fringes"),
            "x_over_a",
            "z_over_a",
            [point(x, z)] if max(abs(x), z) <= 3 else [],
            contours=field,
            to_scale=True,
            y_down=True,
        ),
        Plot(
            "passing",
            msg("τxz as the wheel passes"),
            "x_over_a",
            "tau_xz_mpa",
            [*swings, point(x, pressure * half_space.under_line(x, z)[2])],
        ),
        Plot(
            "depth",
            msg("Shear against depth"),
            "z_over_a",
            "shear_mpa",
            [on_axis],
            [cracks],
        ),
    ]


CALCULATOR = Calculator(
    title=msg("Stress under a rolling wheel"),
    subject="contact",
    position=1,
    answers=msg(
        "Where shear peaks beneath a wheel or roller, which is the depth at which spalling cracks are "
        "favoured."
    ),
    inputs=Inputs,
    outputs={
        "half_width_mm": msg("Half-width of the contact a"),
        "peak_pressure_mpa": msg("Peak pressure p0"),
        "sigma_x_mpa": msg("Stress σx"),
        "sigma_z_mpa": msg("Stress σz"),
        "tau_xz_mpa": msg("Stress τxz"),
        "max_shear_mpa": msg("Peak in-plane shear"),
        "max_shear_depth_mm": msg("Its depth"),
        "orthogonal_shear_range_mpa": msg("Range of τxz"),
    },
    compute=compute,
    plots=plots,
    axes={"shear_mpa": msg("Shear τ")},
    formulas=(
        Formula(
            r"\frac{1}{E^*} = \frac{1 - ν_1^2}{E_1} + \frac{1 - ν_2^2}{E_2}, \quad a = \sqrt{\frac{4 w R}{π "
            r"E^*}}, \quad p_0 = \frac{2w}{π a}"
        ),
        Formula(r"m + i n = \sqrt{1 + (z + i x)^2}, \quad k = \frac{z^2 + n^2}{m^2 + n^2}"),
        Formula(r"σ_x = -p_0 (m (1 + k) - 2z), \quad σ_z = -p_0 m (1 - k), \quad τ_{xz} = -p_0 n (1 - k)"),
        Formula(r"τ_{max} = 0.30028 p_0, \quad z = 0.78615, \quad Δτ_{xz} = 0.5 p_0"),
    ),
    assumptions=(
        msg(
            "A cylinder on a plane: elastic, in plane strain, with no traction and no crack. A real wheel's "
            "patch is nearer an ellipse. x and z are in units of a; tension is positive."
        ),
        msg("It does not predict the growth of a crack or the life."),
    ),
    source="tsvigun-2014",
    from_source=msg(
        "Tests on epoxy plates of 180 × 15 × 1.2 mm under a 240 mm wheel, with a = 4 mm and cracks 2–4 mm "
        "long at depths of 0.25a, 0.5a, a and 1.5a. The opening intensity K1 was greatest at 0.5a to a, "
        "with the contact's centre within 0.5a of the crack's tip. Bending the plate raised the shear "
        "intensity K2 by 10–15% and lowered K1."
    ),
    ours=msg("The whole field of stress."),
    pairs={"ЦП4": {}},
    mechanisms={"wheel-on-rail": {}},
    related=("indenter-hertz",),
)
