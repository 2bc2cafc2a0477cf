"""A round-tipped insert pressed into rock: Hertz's stresses and the overstressed volume."""

from dataclasses import dataclass

import numpy as np

from kb.calculators.core import half_space
from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import number
from kb.calculators.core.plots import Curve, Field, Plot, point
from kb.pairs.hertz import PointContact, effective_modulus, sphere_contact
from kb.text import msg

CARBIDE_MODULUS_MPA, CARBIDE_POISSON, ROCK_POISSON = 590_000.0, 0.22, 0.3


@dataclass(frozen=True)
class Inputs:
    load_n: float = number(msg("Load P"), above=0, example=5000)
    tip_radius_mm: float = number(msg("Radius of the tip R"), above=0, example=5)
    rock_modulus_mpa: float = number(msg("Rock's modulus E1"), above=0, example=30_000)
    critical_shear_mpa: float = number(msg("Critical shear of the rock τc"), above=0, example=400)
    rock_poisson: float = number(
        msg("Rock's Poisson ratio ν1"), at_least=0, at_most=0.5, default=ROCK_POISSON
    )
    insert_modulus_mpa: float = number(msg("Insert's modulus E2"), above=0, default=CARBIDE_MODULUS_MPA)
    insert_poisson: float = number(
        msg("Insert's Poisson ratio ν2"), at_least=0, at_most=0.5, default=CARBIDE_POISSON
    )

    def contact(self, load: float) -> PointContact:
        modulus = effective_modulus(
            self.rock_modulus_mpa, self.rock_poisson, self.insert_modulus_mpa, self.insert_poisson
        )
        return sphere_contact(load, self.tip_radius_mm, modulus)


def overstressed_volume(given: Inputs, contact: PointContact, cells: int = 400) -> float:
    level = given.critical_shear_mpa / contact.peak_pressure
    return contact.semi_major**3 * half_space.volume_above(level, given.rock_poisson, cells)


def compute(given: Inputs) -> Result:
    contact = given.contact(given.load_n)
    depth, shear = half_space.axis_peak(given.rock_poisson)
    outputs = {
        "contact_radius_mm": contact.semi_major,
        "peak_pressure_mpa": contact.peak_pressure,
        "approach_mm": contact.approach,
        "rock_shear_mpa": shear * contact.peak_pressure,
        "rock_shear_depth_mm": depth * contact.semi_major,
        "insert_shear_mpa": half_space.axis_peak(given.insert_poisson)[1] * contact.peak_pressure,
        "overstressed_volume_mm3": overstressed_volume(given, contact),
    }
    return Result(outputs, half_space.large_patch_warnings(contact.semi_major, given.tip_radius_mm))


def plots(given: Inputs) -> list[Plot]:
    contact = given.contact(given.load_n)
    a, pressure = contact.semi_major, contact.peak_pressure
    bodies = {msg("rock"): given.rock_poisson, msg("insert"): given.insert_poisson}
    z = np.linspace(0, 3, 121)
    by_depth = [
        Curve(body, a * z, pressure * half_space.axis_shear(z, poisson)) for body, poisson in bodies.items()
    ]
    by_depth.append(Curve("τc", [0, 3 * a], [given.critical_shear_mpa] * 2, "dashed"))
    size = min(0.8 * half_space.reach(given.critical_shear_mpa / pressure), 20)
    r, depths = np.linspace(-size, size, 101), np.linspace(1e-3, size, 61)
    shear = pressure * half_space.shear_under_circle(np.abs(r), depths[:, None], given.rock_poisson)
    loads = given.load_n * np.linspace(0.1, 2, 20)
    contacts = [given.contact(load) for load in loads]
    by_load = [
        Curve(body, loads, [half_space.axis_peak(poisson)[1] * each.peak_pressure for each in contacts])
        for body, poisson in bodies.items()
    ]
    volumes = [overstressed_volume(given, each, 80) for each in contacts]
    return [
        Plot(
            "field",
            msg("Shear in the rock, with the line of τc"),
            "radius_mm",
            "depth_mm",
            contours=Field("shear_mpa", a * r, a * depths, shear, given.critical_shear_mpa),
            to_scale=True,
            y_down=True,
        ),
        Plot(
            "depth",
            msg("Shear on the axis"),
            "depth_mm",
            "shear_mpa",
            by_depth,
        ),
        Plot(
            "stress",
            msg("Peak shear against the load"),
            "load_n",
            "shear_mpa",
            by_load,
        ),
        Plot(
            "volume",
            msg("Volume against the load"),
            "load_n",
            "overstressed_volume_mm3",
            [Curve("τ > τc", loads, volumes), point(given.load_n, volumes[9])],
        ),
    ]


CALCULATOR = Calculator(
    title=msg("Indenter on rock, by Hertz"),
    subject="contact",
    position=2,
    answers=msg(
        "The elastic stresses under a round-tipped drill-bit insert, and the size of the overstressed zone "
        "in the rock."
    ),
    inputs=Inputs,
    outputs={
        "contact_radius_mm": msg("Radius of the contact a"),
        "peak_pressure_mpa": msg("Peak pressure p0"),
        "approach_mm": msg("Approach"),
        "rock_shear_mpa": msg("Peak shear in the rock"),
        "rock_shear_depth_mm": msg("Its depth"),
        "insert_shear_mpa": msg("Peak shear in the insert"),
        "overstressed_volume_mm3": msg("Overstressed volume"),
    },
    compute=compute,
    plots=plots,
    axes={
        "radius_mm": msg("From the axis"),
        "depth_mm": msg("Depth"),
        "shear_mpa": msg("Shear τ"),
    },
    formulas=(
        Formula(r"\frac{1}{E^*} = \frac{1 - ν_1^2}{E_1} + \frac{1 - ν_2^2}{E_2}"),
        Formula(
            r"a = \left(\frac{3 P R}{4 E^*}\right)^{1/3}, \quad p_0 = \frac{3P}{2 π a^2}, \quad δ = "
            r"\frac{a^2}{R}"
        ),
        Formula(
            r"\frac{τ(z)}{p_0} = \frac{3}{4 (1 + z^2)} - \frac{1 + ν}{2} \left(1 - z \arctan "
            r"\frac{1}{z}\right)"
        ),
        Formula(r"V = a^3 \iint_{σ_1 - σ_3 > 2 τ_c} 2 π r \, dr \, dz"),
    ),
    assumptions=(
        msg(
            "A sphere on a plane, both elastic, with no friction. r and z are in units of a; the peaks "
            "given are those on the axis. The defaults are for VK10 carbide."
        ),
        msg("The volume is an elastic index for comparing tips, and does not predict real chips."),
    ),
    source="kuklin-2014",
    from_source=msg("The problem, the materials and the criterion of shear; it uses finite elements."),
    ours=msg("The whole of Hertz's model, with its field of stress."),
    pairs={"ШП5": {}},
    mechanisms={"striker-and-rod": {}},
    related=("indenter-comparison", "striker-rod-rock-impact"),
)
