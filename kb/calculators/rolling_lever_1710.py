"""Artobolevsky's mechanism no. 1710: a crank rocks a lever that rolls on a plane and lifts a slider."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from kb.calculators.core import measuring
from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import number, refusal
from kb.calculators.core.numerics import TURN, root
from kb.calculators.core.plots import Curve, Plot, circle, outline, point
from kb.numerics.jets import Jet, squared_length, turned
from kb.text import msg

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

LEVER_ANGLES = np.radians(np.linspace(-30, 30, 121))


@dataclass(frozen=True)
class Inputs:
    crank_angle_deg: float = number(msg("Crank angle φ"), example=60, slider=(0, 360))
    crank_speed_rad_s: float = number(msg("Crank speed ω, not 0"), example=20, slider=(1, 100))
    load_n: float = number(msg("Load on the slider F"), example=500, slider=(0, 2000))
    crank_mm: float = number(msg("Crank AB, r"), above=0, default=20.0)
    coupler_mm: float = number(msg("Coupler BC, l"), above=0, default=150.0, slider=(75, 225))
    lever_mm: float = number(msg("Lever DC, L"), above=0, default=200.0, slider=(100, 300))
    profile_radius_mm: float = number(
        msg("Radius of the lever's face R"), above=0, default=200.0, slider=(100, 300)
    )
    profile_centre_u_mm: float = number(msg("Its centre along DC, u"), default=60.0, slider=(0, 200))
    profile_centre_v_mm: float = number(msg("Its centre across DC, v"), default=180.0, slider=(100, 300))
    crank_axis_x_mm: float = number(msg("Crank's axis A, x"), default=200.0, slider=(100, 300))
    crank_axis_y_mm: float = number(msg("Crank's axis A, y"), default=170.0, slider=(100, 300))
    coupler_mass_kg: float = number(msg("Coupler's mass"), at_least=0, default=0.0, example=0.4)
    lever_mass_kg: float = number(msg("Lever's mass"), at_least=0, default=0.0, example=1.2)
    slider_mass_kg: float = number(msg("Slider's mass"), at_least=0, default=0.0, example=0.8)

    @property
    def crank_axis(self) -> complex:
        return complex(self.crank_axis_x_mm, self.crank_axis_y_mm)


def places(given: Inputs, crank: Any, lever: Any) -> tuple[Any, Any, Any, Any]:
    """B, C, D and the centre of the face, as complex numbers. Given jets, it gives their derivatives too."""
    along = turned(lever)
    to_centre = along * complex(given.profile_centre_u_mm, given.profile_centre_v_mm)
    d = (given.profile_radius_mm - to_centre.imag) * 1j
    return turned(crank) * given.crank_mm + given.crank_axis, d + along * given.lever_mm, d, d + to_centre


def misfit(given: Inputs, crank: Any, lever: Any) -> Any:
    b, c, _, _ = places(given, crank, lever)
    return squared_length(c - b) - given.coupler_mm**2


def assemble(given: Inputs, crank: NDArray) -> tuple[NDArray, NDArray]:
    """For each crank angle, the lever's angle nearest to level (or NaN), and how many there are."""
    crossings = np.diff(misfit(given, crank[:, None], LEVER_ANGLES) > 0, axis=1)
    at = np.argmin(np.where(crossings, np.abs(LEVER_ANGLES[:-1] + LEVER_ANGLES[1:]), np.inf), axis=1)
    found, lever = crossings.any(axis=1), np.full_like(crank, np.nan)
    lever[found] = root(
        lambda angle: misfit(given, crank[found], angle), LEVER_ANGLES[at[found]], LEVER_ANGLES[at[found] + 1]
    )
    return lever, crossings.sum(axis=1)


def motion(given: Inputs, crank_angle: Any, lever_angle: Any) -> dict[str, Any]:
    """The jets are by the crank's angle; θ′ and θ″ are those that keep the misfit's derivatives zero."""
    crank, speed = Jet(crank_angle, 1.0, 0.0), given.crank_speed_rad_s
    slope = misfit(given, crank_angle, Jet(lever_angle, 1.0, 0.0)).first
    rate = -misfit(given, crank, lever_angle).first / slope
    lever = Jet(lever_angle, rate, -misfit(given, crank, Jet(lever_angle, rate, 0.0)).second / slope)
    b, c, d, centre = places(given, crank, lever)

    def rod(mass: float, one: Jet, other: Jet) -> Any:
        paired = (2 * one.first + other.first) * np.conj(one.second) + (
            one.first + 2 * other.first
        ) * np.conj(other.second)
        return mass / 6 * paired.real

    inertia = (
        rod(given.coupler_mass_kg, b, c) + rod(given.lever_mass_kg, d, c) + rod(given.slider_mass_kg, d, d)
    )
    return {
        "lever_angle_deg": np.degrees(lever_angle),
        "slider_position_mm": d.value.imag,
        "contact_x_mm": centre.value.real,
        "lever_speed_rad_s": lever.first * speed,
        "lever_accel_rad_s2": lever.second * speed**2,
        "slider_velocity_mm_s": d.first.imag * speed,
        "slider_accel_mm_s2": d.second.imag * speed**2,
        "sliding_speed_mm_s": lever.first * speed * d.value.imag,
        "driving_torque_nm": given.load_n * d.first.imag / 1e3 + inertia * speed**2 / 1e6,
    }


def crank_angles(given: Inputs) -> NDArray:
    """A turn, and last of all the angle that is asked for."""
    return np.radians(np.append(TURN, math.fmod(given.crank_angle_deg, 360)))


def compute(given: Inputs) -> Result:
    if given.crank_speed_rad_s == 0:
        raise refusal("crank_speed_rad_s", msg("it must not be 0."))
    crank = crank_angles(given)
    lever, assemblies = assemble(given, crank)
    if not assemblies[-1]:
        raise refusal(
            "crank_angle_deg, coupler_mm",
            msg(
                "the mechanism cannot be assembled: at this angle the coupler meets the lever nowhere within "
                "±30°. Check the lengths and the crank's axis."
            ),
        )
    outputs = motion(given, crank[-1], lever[-1])
    if not abs(outputs["lever_speed_rad_s"] / given.crank_speed_rad_s) < 1e6:
        raise refusal("crank_angle_deg", msg("this is a dead point, where the lever's speed is not finite."))
    checks = (
        (
            not assemblies.all(),
            msg("The crank cannot make a whole turn with the lever within ±30°."),
        ),
        (
            assemblies[-1] > 1,
            msg("There is more than one assembly; this is the one with the lever nearest to level."),
        ),
        (
            given.load_n < 0,
            msg("A negative load lifts the lever off the plane, unless something else holds it."),
        ),
    )
    return Result(outputs, [warning for applies, warning in checks if applies])


def sketch(given: Inputs, crank: float, lever: float, contact_span: tuple[float, float]) -> list[Curve]:
    b, c, d, centre = places(given, crank, lever)
    radius, size = given.profile_radius_mm, given.lever_mm / 20
    face = centre - 1j * radius * np.exp(
        1j * (lever - np.linspace(contact_span[0] - 0.1, contact_span[1] + 0.1, 15))
    )
    guide = [0, 1j * given.lever_mm / 3]
    return [
        outline(msg("crank"), [given.crank_axis, b]),
        outline(msg("coupler"), [b, c]),
        outline(msg("lever"), [d, c, *face, d]),
        outline(msg("slider"), d + size * np.array([0.6 + 1j, -0.6 + 1j, -0.6 - 1j, 0.6 - 1j, 0.6 + 1j])),
        outline(
            msg("frame"),
            [-2 * size, 1.2 * given.lever_mm],
            guide,
            circle(given.crank_axis, given.crank_mm, 25),
            style="faint",
        ),
        outline(msg("pairs"), [given.crank_axis, b, c, d, centre.real], style="points"),
    ]


def plots(given: Inputs) -> list[Plot]:
    crank = crank_angles(given)
    lever = assemble(given, crank)[0]
    swept, span = motion(given, crank, lever), (np.nanmin(lever), np.nanmax(lever))
    frames = [
        sketch(given, a, b, span)
        for a, b in zip(crank[:360:10], lever[:360:10], strict=True)
        if np.isfinite(b)
    ]
    titles = {
        "slider_position_mm": msg("The slider's position"),
        "slider_velocity_mm_s": msg("The slider's velocity"),
        "slider_accel_mm_s2": msg("The slider's acceleration"),
        "sliding_speed_mm_s": msg("Sliding at the contact"),
        "driving_torque_nm": msg("Torque on the crank"),
    }
    over_a_turn = [
        Plot(
            name.split("_")[1],
            title,
            "crank_angle_deg",
            name,
            [
                Curve(msg("over a turn"), TURN, swept[name][:-1]),
                point(given.crank_angle_deg % 360, swept[name][-1]),
            ],
        )
        for name, title in titles.items()
    ]
    drawn = sketch(given, crank[-1], lever[-1], span)
    return [
        Plot(
            "sketch",
            msg("The mechanism"),
            "x_mm",
            "y_mm",
            drawn,
            frames=frames,
            to_scale=True,
        ),
        *over_a_turn,
    ]


def measured(mechanism: "Mechanism") -> dict[str, float]:
    a, b, c, d, contact = (measuring.flat(measuring.place(mechanism, name)) for name in "ABCDE")
    centre = measuring.flat(measuring.centre(mechanism, "E", 0))
    on_lever = (centre - d) / (c - d) * abs(c - d)
    return {
        "crank_angle_deg": np.angle(b - a, deg=True),
        "load_n": measuring.load(mechanism),
        "crank_mm": abs(b - a),
        "coupler_mm": abs(c - b),
        "lever_mm": abs(c - d),
        "profile_radius_mm": abs(centre - contact),
        "profile_centre_u_mm": on_lever.real,
        "profile_centre_v_mm": on_lever.imag,
        "crank_axis_x_mm": (a - d).real,
        "crank_axis_y_mm": (a - contact).imag,
    } | {
        f"{link}_mass_kg": getattr(mechanism.bodies.get(link), "mass", 0)
        for link in ("coupler", "lever", "slider")
    }


CALCULATOR = Calculator(
    title=msg("Rolling-lever mechanism no. 1710"),
    subject="mechanisms",
    position=2,
    answers=msg(
        "The slider's motion and the crank's torque in Artobolevsky's rolling-lever mechanism, a valve-type "
        "drive."
    ),
    inputs=Inputs,
    outputs={
        "lever_angle_deg": msg("Lever's angle θ"),
        "slider_position_mm": msg("Slider's position"),
        "contact_x_mm": msg("Place of the contact xE"),
        "lever_speed_rad_s": msg("Lever's speed ω3"),
        "lever_accel_rad_s2": msg("Lever's acceleration ε3"),
        "slider_velocity_mm_s": msg("Slider's velocity"),
        "slider_accel_mm_s2": msg("Slider's acceleration"),
        "sliding_speed_mm_s": msg("Sliding speed"),
        "driving_torque_nm": msg("Driving torque"),
    },
    compute=compute,
    plots=plots,
    formulas=(
        Formula(r"W = 3 \cdot 4 - 2 \cdot 5 - 1 = 1, \quad 3 \cdot 3 - 2 \cdot 4 - 1 = 0", ours=False),
        Formula(r"x_E = u \cos θ - v \sin θ, \quad h = u \sin θ + v \cos θ, \quad y_D = R - h"),
        Formula(r"B = A + r e^{i φ}, \quad C = i y_D + L e^{i θ}, \quad |C - B| = l"),
        Formula(r"v_D = -x_E ω_3, \quad a_D = h ω_3^2 - x_E ε_3, \quad v_s = ω_3 y_D"),
        Formula(r"P = \frac{m}{6} \left((2 v_1 + v_2) \cdot a_1 + (v_1 + 2 v_2) \cdot a_2\right)"),
        Formula(r"M = \frac{(F + m_D a_D) v_D + P_{BC} + P_{DC}}{ω}"),
    ),
    assumptions=(
        msg(
            "The plane is y = 0 and the slider D moves along x = 0. θ is the angle of DC, sought within "
            "±30°; ω3 and ε3 follow by differentiating |C − B| = l. The lever's face is a circular arc."
        ),
        msg(
            "The crank turns at a constant speed, and F pushes the slider towards the plane. The coupler "
            "and the lever are uniform rods; P is the power that accelerates a rod with the ends 1 and 2."
        ),
        msg("No gravity or friction; the contact is taken to hold."),
    ),
    source="dvornikov-maksimova-2014",
    from_source=msg(
        "The structure (coupler, lever and slider are one indivisible group) and a graphical method, with "
        "no sizes."
    ),
    ours=msg("The sizes and the analytic solution."),
    pairs={"ЦП4": {}},
    mechanisms={"rolling-lever-1710": measured},
    related=("cam-roller-envelope", "rail-line-contact-stress"),
)
