"""A blunt and a sharp insert, compared by published fits and tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kb.calculators import indenter_hertz
from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.half_space import axis_peak
from kb.calculators.core.inputs import choice, number, sentence
from kb.calculators.core.plots import Curve, Plot, point
from kb.resources import read_seed
from kb.text import msg, msg_in

PUBLISHED = read_seed("calculators/indenters.toml")
VOLUMES = PUBLISHED["volumes"]
LOADS, SHEARS = VOLUMES["loads_n"], VOLUMES["critical_shears_mpa"]
SHAPES = {"g26": msg("G26, blunt"), "ballistic": msg("Ballistic, sharp")}


@dataclass(frozen=True)
class Inputs:
    shape: str = choice(msg("Insert"), options=SHAPES, example="g26")
    diameter_mm: float = number(msg("Diameter"), among=tuple(PUBLISHED["diameters_mm"]), example=9.2)
    rock_modulus_mpa: float = number(
        msg("Rock's modulus"), among=tuple(PUBLISHED["rock_moduli_mpa"]), example=30_000
    )
    load_n: float = number(msg("Load P"), at_least=LOADS[0], at_most=LOADS[-1], example=4000)
    allowable_shear_mpa: float = number(msg("Allowable shear in the insert τa"), above=0, example=1409)
    critical_shear_mpa: float | None = number(
        msg("Critical shear of the rock"), at_least=SHEARS[0], at_most=SHEARS[-1], optional=True, example=400
    )

    @property
    def has_volumes(self) -> bool:
        return (self.diameter_mm, self.rock_modulus_mpa) == (
            VOLUMES["diameter_mm"],
            VOLUMES["rock_modulus_mpa"],
        )


def fit(given: Inputs, shape: str) -> list[float]:
    row = PUBLISHED["shapes"][shape]["fits"][PUBLISHED["rock_moduli_mpa"].index(given.rock_modulus_mpa)]
    return row[PUBLISHED["diameters_mm"].index(given.diameter_mm)]


def insert_shear(given: Inputs, shape: str, load: Any) -> Any:
    factor, power = fit(given, shape)
    return factor * load**power


def chip_volume(shape: str, critical_shear: float, load: Any) -> Any:
    by_load = zip(*PUBLISHED["shapes"][shape]["volumes_mm3"], strict=True)
    return np.interp(load, LOADS, [np.interp(critical_shear, SHEARS, column) for column in by_load])


def hertz_shear(given: Inputs, shape: str, load: float) -> float:
    tip = {
        "tip_radius_mm": PUBLISHED["shapes"][shape]["tip_radius_mm"],
        "rock_modulus_mpa": given.rock_modulus_mpa,
    }
    carbide = indenter_hertz.Inputs(**indenter_hertz.CALCULATOR.example(tip))
    return axis_peak(carbide.insert_poisson)[1] * carbide.contact(load).peak_pressure


def compute(given: Inputs) -> Result:
    factor, power = fit(given, given.shape)
    allowable = (given.allowable_shear_mpa / factor) ** (1 / power)
    outputs = {
        "insert_shear_mpa": insert_shear(given, given.shape, given.load_n),
        "allowable_load_n": allowable,
    }
    warnings, notes = [], []
    if not LOADS[0] <= allowable <= LOADS[-1]:
        warnings.append(
            sentence(
                msg("The allowable load is extrapolated: the fits cover {low} to {high} N."),
                low=LOADS[0],
                high=LOADS[-1],
            )
        )
    if outputs["insert_shear_mpa"] > given.allowable_shear_mpa * 1.001:
        warnings.append(msg("The shear in the insert exceeds the allowable."))
    if given.critical_shear_mpa and given.has_volumes:
        outputs["chip_volume_mm3"] = chip_volume(given.shape, given.critical_shear_mpa, given.load_n)
    elif given.critical_shear_mpa:
        notes.append(
            sentence(
                msg(
                    "There is no chip volume: it is published only for diameter_mm = {diameter_mm} and "
                    "rock_modulus_mpa = {rock_modulus_mpa}."
                ),
                **VOLUMES,
            )
        )
    return Result(outputs, warnings, notes)


def plots(given: Inputs) -> list[Plot]:
    loads, now = np.linspace(LOADS[0], LOADS[-1], 37), compute(given).outputs
    stresses = [Curve(label, loads, insert_shear(given, shape, loads)) for shape, label in SHAPES.items()]
    stresses += [
        Curve(
            msg("{shape}: Hertz", shape=label),
            loads,
            [hertz_shear(given, shape, load) for load in loads],
            "dashed",
        )
        for shape, label in SHAPES.items()
    ]
    found = [
        Plot(
            "stress",
            msg("Shear in the insert"),
            "load_n",
            "insert_shear_mpa",
            [*stresses, point(given.load_n, now["insert_shear_mpa"])],
        )
    ]
    if given.critical_shear_mpa and given.has_volumes:
        volumes = [
            Curve(
                label, insert_shear(given, shape, loads), chip_volume(shape, given.critical_shear_mpa, loads)
            )
            for shape, label in SHAPES.items()
        ]
        volumes.append(point(now["insert_shear_mpa"], now["chip_volume_mm3"]))
        found.append(
            Plot(
                "volume",
                msg("Chip volume for the same stress"),
                "insert_shear_mpa",
                "chip_volume_mm3",
                volumes,
            )
        )
    return found


CALCULATOR = Calculator(
    title=msg("Blunt and sharp inserts compared"),
    subject="contact",
    position=3,
    answers=msg(
        "The carbide stress, permissible load and chip volume of a blunt and a sharp insert, from published "
        "simulations."
    ),
    inputs=Inputs,
    outputs={
        "insert_shear_mpa": msg_in("an axis", "Shear in the insert"),
        "allowable_load_n": msg("Allowable load"),
        "chip_volume_mm3": msg("Chip volume"),
    },
    compute=compute,
    plots=plots,
    formulas=(
        Formula(r"τ = a P^b", ours=False),
        Formula(r"P_a = \left(\frac{τ_a}{a}\right)^{1/b}", ours=False),
    ),
    assumptions=(
        msg(
            "The tips' radii are 5 mm (G26) and 2.8 mm (Ballistic). The rock's modulus is 30000 MPa for "
            "marble, limestone and sandstone, 60000 for dolomite and granite, and 100000 for jaspilite and "
            "hornfels."
        ),
        msg(
            "The chip volume is interpolated linearly in the load and in the critical shear. It is "
            "published for 9.2 mm and 30000 MPa only."
        ),
    ),
    source=PUBLISHED["source"],
    from_source=msg("The fits a and b and the tables of volume, as printed."),
    ours=msg("The interpolation, and Hertz's curves for comparison."),
    pairs={"ШП5": {}},
    mechanisms={"striker-and-rod": {}},
    related=("indenter-hertz",),
)
