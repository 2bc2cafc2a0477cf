"""The working surface of a disc cam, as the envelope of its roller: one rise, or the whole cam."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from kb.calculators.core import measuring
from kb.calculators.core.cam_profile import Cam, Phase, drawing
from kb.calculators.core.declaration import Calculator, Formula, Result
from kb.calculators.core.inputs import choice, number, refusal, sentence
from kb.calculators.core.numerics import peak
from kb.calculators.core.plots import NOW, Band, Curve, Plot, Prism, circle, outline, point
from kb.text import Text, figure, msg, msg_in, verbatim

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

LAWS = {
    "half-cycloid": msg("half-cycloid"),
    "cycloid": msg("cycloid"),
    "harmonic": msg("harmonic"),
}
BRANCHES = {
    "inner": msg("disc cam"),
    "outer": msg("outer wall of a groove"),
}
PRESSURE_LIMIT_DEG = 30


@dataclass(frozen=True)
class Inputs:
    law: str = choice(msg("Law of the rise"), options=LAWS, example="cycloid")
    base_radius_mm: float = number(msg("Base radius R0"), above=0, example=40)
    roller_radius_mm: float = number(msg("Roller's radius r"), above=0, example=10)
    lift_mm: float = number(msg("Lift H"), above=0, example=25)
    rise_angle_deg: float = number(msg("Angle of the rise Φ"), above=0, at_most=360, example=120)
    cam_angle_deg: float = number(msg("Cam angle φ"), at_least=0, at_most=360, example=80)
    branch: str = choice(msg("Surface"), options=BRANCHES, default="inner")
    return_angle_deg: float | None = number(
        msg("Angle of the return, for a whole cam"), above=0, below=360, optional=True, example=120
    )
    dwell_angle_deg: float = number(msg("Dwell at full lift"), at_least=0, below=360, default=0.0, example=40)
    return_law: str | None = choice(msg("Law of the return, if it differs"), options=LAWS, optional=True)
    width_mm: float = number(msg("Width, for the 3-D view"), above=0, default=13.0)


def cam_of(given: Inputs) -> Cam:
    rise, dwell, fall, lift = (
        given.rise_angle_deg,
        given.dwell_angle_deg,
        given.return_angle_deg,
        given.lift_mm,
    )
    phases = [Phase(0, rise, lift, 1, given.law)]
    if fall is not None:
        rest = 360 - rise - dwell - fall
        if rest < -1e-9:
            raise refusal(
                "rise_angle_deg, dwell_angle_deg, return_angle_deg",
                msg(
                    "they add up to {total}°, more than a turn. For a rise alone, leave return_angle_deg "
                    "empty."
                ),
                total=figure(360 - rest, 10),
            )
        phases += [Phase(rise, dwell, lift)] if dwell > 1e-9 else []
        phases += [Phase(rise + dwell, fall, lift, -1, given.return_law or given.law)]
        phases += [Phase(360 - rest, rest, 0)] if rest > 1e-9 else []
    elif given.cam_angle_deg > rise:
        raise refusal(
            "cam_angle_deg",
            msg("it must be within the rise, 0 to {rise}°, unless return_angle_deg makes a whole cam."),
            rise=rise,
        )
    offset = given.roller_radius_mm * (-1 if given.branch == "inner" else 1)
    return Cam(given.base_radius_mm + given.roller_radius_mm, offset, phases, closed=fall is not None)


def motion_at(cam: Cam, angle: float) -> NDArray:
    phase = next((phase for phase in cam.phases if angle <= phase.start + phase.span), cam.phases[-1])
    return phase.motion(min((angle - phase.start) / phase.span, 1))


def largest(phase: Phase, quantity: Callable[[NDArray], Any]) -> tuple[float, float]:
    """The value, and the cam angle where it is reached."""
    share, value = peak(lambda share: quantity(phase.motion(share)), 0, 1)
    return value, phase.start + share * phase.span


def undercut(cam: Cam) -> Text | None:
    tightness, angle = max(
        largest(phase, lambda motion: -cam.offset * cam.curvature(motion)) for phase in cam.phases
    )
    if tightness >= 1:
        return sentence(
            msg(
                "Undercut near {angle}°: the pitch curve's radius there, {radius} mm, does not exceed the "
                "roller's, so the follower cannot keep to the law. Use a smaller roller or a larger base "
                "radius."
            ),
            angle=angle,
            radius=abs(cam.offset) / tightness,
        )
    if cam.closed and cam.offset < 0 and any(phase.law == "half-cycloid" for phase in cam.phases):
        return msg(
            "Undercut at full lift: the half-cycloid leaves a corner in the pitch curve, which no roller "
            "can follow."
        )
    return None


def compute(given: Inputs) -> Result:
    cam = cam_of(given)
    motion = motion_at(cam, given.cam_angle_deg)
    contact, curvature = cam.profile(motion), cam.curvature(motion)
    steepest = [
        largest(phase, lambda motion: abs(cam.pressure_angle(motion)))[0]
        for phase in cam.phases
        if phase.sense
    ]
    outputs = {
        "follower_lift_mm": motion[1],
        "profile_x_mm": contact.real,
        "profile_y_mm": contact.imag,
        "profile_radius_mm": abs(contact),
        "pressure_angle_deg": cam.pressure_angle(motion),
        "max_pressure_angle_deg": steepest[0],
    }
    notes, warnings = [], [found] if (found := undercut(cam)) else []
    if abs(curvature * cam.pitch(motion)) > 1e-14:
        outputs["curvature_radius_mm"] = 1 / curvature + cam.offset
    else:
        notes.append(msg("The profile is straight here, so it has no radius of curvature."))
    if cam.closed:
        outputs["max_return_pressure_angle_deg"] = steepest[1]
    elif given.dwell_angle_deg or given.return_law:
        notes.append(
            msg(
                "Without return_angle_deg only the rise is made; dwell_angle_deg and return_law are not used."
            )
        )
    phases = (msg_in("on the …", "rise"), msg_in("on the …", "return"))
    for angle, where in zip(steepest, phases, strict=False):
        if angle > PRESSURE_LIMIT_DEG:
            warnings.append(
                sentence(
                    msg(
                        "The pressure angle reaches {angle}° on the {where}; above about 30° a driven "
                        "follower may jam. A larger base radius lowers it."
                    ),
                    angle=angle,
                    where=where,
                )
            )
    if any(phase.law == "half-cycloid" for phase in cam.phases):
        notes.append(
            msg("The half-cycloid is at its top speed at full lift, so it cannot run smoothly into a dwell.")
        )
    return Result(outputs, warnings, notes)


def plots(given: Inputs) -> list[Plot]:
    cam = cam_of(given)
    motion, now = cam.sampled(), motion_at(cam, given.cam_angle_deg)
    angles, cut = motion[0], cam.cut_outline(undercut(cam) is not None)
    profile, pitch = msg("profile"), msg("pitch curve")
    centres = [cam.pitch(motion_at(cam, angle)) for angle in np.linspace(0, angles[-1], 25)]
    shape = [
        outline(profile, cut),
        outline(pitch, cam.pitch(motion), style="dashed"),
        outline(
            msg("rollers"), *(circle(centre, given.roller_radius_mm, 37) for centre in centres), style="faint"
        ),
        outline(NOW, [cam.profile(now)], style="points"),
    ]
    laws = [Curve(label, angles, row) for label, row in zip(("S", "S′", "S″"), motion[1:], strict=True)]
    pressure = [Curve(profile, angles, cam.pressure_angle(motion)), point(now[0], cam.pressure_angle(now))]
    advised = Band(msg("advised"), "y", -PRESSURE_LIMIT_DEG * cam.closed, PRESSURE_LIMIT_DEG)
    limit = Curve(msg("undercut"), angles[[0, -1]], [-1 / cam.offset] * 2, "dashed")
    found = [
        Plot("profile", msg("The profile"), "x_mm", "y_mm", shape, to_scale=True),
        Plot(
            "motion",
            msg("The follower's motion"),
            "cam_angle_deg",
            "motion_mm",
            [*laws, point(now[0], now[1])],
        ),
        Plot(
            "pressure",
            msg("Pressure angle"),
            "cam_angle_deg",
            "pressure_angle_deg",
            pressure,
            [advised],
        ),
        Plot(
            "curvature",
            msg("Curvature"),
            "cam_angle_deg",
            "curvature_per_mm",
            [Curve(pitch, angles, cam.curvature(motion)), limit],
        ),
    ]
    prism = Prism(cut.real, cut.imag, given.width_mm, hollow=given.branch == "outer")
    found.insert(1, Plot("solid", msg("The cam in 3-D"), "x_mm", "y_mm", prism=prism))
    return found


def dxf(given: Inputs) -> bytes:
    cam = cam_of(given)
    return drawing(cam, undercut(cam) is not None)


def measured(mechanism: "Mechanism") -> dict[str, Any]:
    """The phases end where the profile's radius stops changing; the law is the one that fits it best."""
    axis, roller, contact = (measuring.flat(measuring.place(mechanism, name)) for name in "ABK")
    points = measuring.in_mm(mechanism, mechanism.joints["K"].profile) @ [1, 1j, 0] - axis
    resting = np.isclose(np.abs(points), np.abs(points).min(), rtol=1e-8)
    points = np.roll(points, -np.argmax(resting & ~np.roll(resting, -1)))
    points = points * np.conj(points[0]) / abs(points[0])
    points = points if points[1].imag > 0 else points.conj()
    angles, radii = np.angle(points, deg=True) % 360, np.abs(points)
    top = angles[np.isclose(radii, radii.max(), rtol=1e-8)]
    bottom = angles[np.isclose(radii, radii.min(), rtol=1e-8) & (angles > top[-1])]
    sizes = {
        "base_radius_mm": radii.min(),
        "roller_radius_mm": abs(roller - contact),
        "lift_mm": np.ptp(radii),
        "rise_angle_deg": top[0],
        "dwell_angle_deg": top[-1] - top[0],
        "return_angle_deg": min(bottom, default=360) - top[-1],
    }

    def misfit(law: str) -> float:
        cam = cam_of(Inputs(law=law, cam_angle_deg=0, branch="inner", return_law=None, width_mm=1, **sizes))
        return float(np.abs(points[:, None] - cam.profile(cam.sampled())).min(axis=1).max())

    return {"law": min(LAWS, key=misfit), **sizes}


CALCULATOR = Calculator(
    title=msg("Cam with a roller follower"),
    subject="mechanisms",
    position=1,
    answers=msg(
        "The working surface of a disc cam, with its pressure angle, curvature and undercut: one rise or "
        "the whole cam, as DXF too."
    ),
    inputs=Inputs,
    outputs={
        "follower_lift_mm": msg("Follower's lift S"),
        "profile_x_mm": msg("Profile x"),
        "profile_y_mm": msg("Profile y"),
        "profile_radius_mm": msg("Profile's distance from the axis"),
        "pressure_angle_deg": msg("Pressure angle"),
        "max_pressure_angle_deg": msg("Largest pressure angle, rise"),
        "curvature_radius_mm": msg("Profile's radius of curvature"),
        "max_return_pressure_angle_deg": msg("Largest pressure angle, return"),
    },
    compute=compute,
    plots=plots,
    axes={
        "motion_mm": msg("S and its derivatives by φ in radians"),
        "curvature_per_mm": verbatim("1/Rp"),
    },
    formulas=(
        Formula(
            r"S = H \left(\frac{φ}{Φ} - \frac{1}{π} \sin \frac{π φ}{Φ}\right), \quad \tan β = -\frac{S'}{ρ}",
            ours=False,
        ),
        Formula(
            r"S = H \left(\frac{φ}{Φ} - \frac{1}{2π} \sin \frac{2 π φ}{Φ}\right), \quad S = \frac{H}{2} "
            r"\left(1 - \cos \frac{π φ}{Φ}\right)"
        ),
        Formula(r"ρ = R_0 + r + S, \quad N = \sqrt{ρ^2 + S'^2}, \quad \tan ϑ = \frac{S'}{ρ}"),
        Formula(r"x + i y = \left(ρ + σ r \frac{ρ - i S'}{N}\right) e^{i φ}"),
        Formula(r"R_p = \frac{N^3}{ρ^2 + 2 S'^2 - ρ S''}, \quad R = R_p + σ r"),
    ),
    assumptions=(
        msg(
            "The follower slides along a line through the cam's axis. In the cam's frame the roller goes "
            "counter-clockwise, so the real cam turns clockwise."
        ),
        msg(
            "The laws above are the half-cycloid, the cycloid and the harmonic. σ is −1 for a disc cam and "
            "+1 for the outer wall of a groove; ϑ is the pressure angle, and β the direction of the contact "
            "on the roller."
        ),
        msg(
            "A whole cam is the rise, a dwell, the return (a rise run backwards) and a dwell for the rest "
            "of the turn."
        ),
        msg(
            "Where the cam is undercut, the plots and the DXF show what a cutter of the roller's size "
            "leaves; the numbers stay those of the envelope."
        ),
    ),
    source="nagibin-2014",
    from_source=msg("The envelope method and the half-cycloid law."),
    ours=msg("The inner envelope, the other two laws, the pressure angle, the curvature and the whole cam."),
    pairs={"ЦЦ3": {"branch": "inner"}, "ЦЖ3": {"branch": "outer"}},
    mechanisms={"disc-cam-roller": measured},
    related=("rail-line-contact-stress",),
    exports={"dxf": dxf},
)
