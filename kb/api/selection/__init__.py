"""Selecting a pair for a motion and a load."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from typing_extensions import TypedDict

from kb.api.selection.alternatives import Alternative, alternatives_to
from kb.errors import KbError, quoted
from kb.pairs.complexes import Freedoms, spell
from kb.pairs.materials import Material, all_materials, find_material
from kb.pairs.notation import read_motion
from kb.pairs.pressure import FIRST_YIELD, Duty, spin_either_way
from kb.pairs.selection import CONTACTS, Choice, choose, usual_pairs
from kb.quantities import to_number
from kb.text import Text, join, msg

Quantity = float | str | None

DEFAULT_SIZE_MM = 20.0
DEFAULT_MATERIAL = "steel"
_CONTACT_STEMS = {"surface": ("поверх", "area", "lower"), "line": ("лин",), "point": ("точ",)}


class MaterialEntry(TypedDict):
    name: str
    title: Text
    modulus_mpa: float
    poisson: float
    yield_mpa: float
    source: str


SelectedPair = TypedDict(
    "SelectedPair",
    {
        "code": str,
        "slug": str,
        "status": str,
        "contact": str,
        "dof": int,
        "class": int,
        "freedoms": list[str],
        "complex": str,
        "first_order_dof": int,
        "reason": Text,
        "needs_guiding": bool,
        "bodies": Text,
        "uses": Text | None,
        "radii_mm": list[list[float | None]],
        "pressure_mpa": float | None,
        "allowed_pressure_mpa": float,
        "capacity_n": float | None,
        "carries": bool | None,
        "patch_mm": list[float] | None,
        "spin_range_deg": float | None,
        "warnings": list[Text],
    },
)


class Inputs(TypedDict):
    motion: list[list[str]]
    at_least: bool
    contact: list[str]
    load_n: float | None
    size_mm: float
    length_mm: float
    materials: list[MaterialEntry]
    effective_modulus_mpa: float


class Selection(TypedDict):
    inputs: Inputs
    pairs: list[SelectedPair]
    alternatives: list[Alternative]
    notes: list[Text]


def list_materials() -> list[MaterialEntry]:
    return [_material_entry(material) for material in all_materials()]


def select(
    motion: str | None = None,
    *,
    at_least: bool = False,
    contact: str | Sequence[str] | None = None,
    load: Quantity = None,
    size: Quantity = None,
    length: Quantity = None,
    material: str | Sequence[str] | None = None,
    allowed_pressure: Quantity = None,
    fit: Quantity = None,
    angle: Quantity = None,
) -> Selection:
    """Pairs that give the motion, best first. Without a motion, all pairs are compared.

    Quantities are text with units, or numbers in N, mm, MPa and degrees. `material` is one or two names.
    """
    is_any = _is_blank(motion)
    needs = ((),) if is_any else read_motion(str(motion)).sets
    contacts = _contacts(contact)
    diameter = _within(size, "mm", msg("size"), 1e-6, 1e6)
    crossing = _within(angle, "deg", msg("angle"), 0, 180)
    duty = Duty(
        materials=_materials(material),
        size=diameter or DEFAULT_SIZE_MM,
        length=_within(length, "mm", msg("length"), 1e-6, 1e6) or diameter or DEFAULT_SIZE_MM,
        load=_within(load, "N", msg("load"), 1e-9, 1e12),
        allowed_pressure=_within(allowed_pressure, "MPa", msg("allowed pressure"), 1e-6, 1e6),
        fit=_within(fit, "", msg("fit"), 1.0001, 1e6),
        crossing=math.radians(90 if crossing is None else crossing),
    )
    choices = choose(needs, at_least or is_any, contacts, duty)
    if is_any:
        choices = sorted((replace(c, extra=()) for c in choices), key=lambda c: -(c.stress.capacity or 0))
    is_met = is_any or any(choice.is_sound for choice in choices)
    alternatives = [] if is_met else alternatives_to(choices, needs, contacts, duty)
    return {
        "inputs": {
            "motion": [list(need) for need in needs if need],
            "at_least": at_least,
            "contact": contacts,
            "load_n": duty.load,
            "size_mm": duty.size,
            "length_mm": duty.length,
            "materials": [_material_entry(each) for each in duty.materials],
            "effective_modulus_mpa": duty.modulus,
        },
        "pairs": [_selected(choice, duty) for choice in choices],
        "alternatives": alternatives,
        "notes": [*_shortfall(choices, needs, at_least, duty), *_assumptions(duty, diameter is None)],
    }


def _is_blank(typed: object) -> bool:
    return typed is None or (isinstance(typed, str) and not typed.strip())


def _within(typed: Quantity, unit: str, name: Text, low: float, high: float) -> float | None:
    if _is_blank(typed):
        return None
    value = to_number(typed, unit, name)
    if not low <= value <= high:
        raise KbError(
            msg(
                "{typed} is not between {low:g} and {high}.",
                typed=quoted(typed),
                low=low,
                high=f"{high:g} {unit}".strip(),
            )
        ).within(name)
    return value


def _words(typed: str | Sequence[str] | None) -> list[str]:
    given = typed if isinstance(typed, Iterable) and not isinstance(typed, str) else [typed or ""]
    parts = (part.strip() for item in given for part in str(item).replace("/", ",").split(","))
    return [part for part in parts if part]


def _contacts(typed: str | Sequence[str] | None) -> list[str]:
    allowed = set()
    for word in " ".join(_words(typed)).split():
        kinds = {kind for kind in CONTACTS if word.casefold().startswith((kind, *_CONTACT_STEMS[kind]))}
        if not kinds:
            raise KbError(msg("contact: {word} is not surface, line or point.", word=quoted(word)))
        allowed |= kinds
    return [kind for kind in CONTACTS if kind in allowed or not allowed]


def _materials(typed: str | Sequence[str] | None) -> tuple[Material, Material]:
    names = _words(typed) or [DEFAULT_MATERIAL]
    if len(names) > 2:
        raise KbError(msg("A pair has two bodies: give one material or two."))
    return find_material(names[0]), find_material(names[-1])


def _material_entry(material: Material) -> MaterialEntry:
    return {
        "name": material.name,
        "title": material.title,
        "modulus_mpa": material.modulus_mpa,
        "poisson": material.poisson,
        "yield_mpa": material.yield_mpa,
        "source": material.source,
    }


def _selected(choice: Choice, duty: Duty) -> SelectedPair:
    pair, borne, spin = choice.pair, choice.stress, spin_either_way(choice.pair, duty)
    return {
        "code": pair.code,
        "slug": pair.slug,
        "status": pair.status,
        "contact": pair.contact,
        "dof": pair.dof,
        "class": 6 - pair.dof,
        "freedoms": list(pair.freedoms),
        "complex": pair.complex,
        "first_order_dof": pair.first_order_dof,
        "reason": _reason(choice, duty),
        "needs_guiding": choice.needs_guiding,
        "bodies": pair.description,
        "uses": pair.uses,
        "radii_mm": [[1 / k if k else None for k in body] for body in borne.curvatures],
        "pressure_mpa": borne.pressure,
        "allowed_pressure_mpa": duty.limit(pair.contact),
        "capacity_n": borne.capacity,
        "carries": choice.carries,
        "patch_mm": None if borne.patch is None else list(borne.patch),
        "spin_range_deg": None if spin is None else math.degrees(spin),
        "warnings": list(borne.warnings),
    }


def _reason(choice: Choice, duty: Duty) -> Text:
    pair = choice.pair
    gives = " ".join(name for name in pair.freedoms if name not in choice.extra)
    parts = [msg("Gives {gives}", gives=gives)]
    if choice.extra:
        parts[0] += msg(" and also {extra}", extra=" ".join(choice.extra))
    if choice.is_turned:
        laid = msg(" in its own axes: lay its x, y, z along your {axes}")
        parts[0] += laid.format(axes=", ".join(choice.axes))
    parts.append(
        {
            "surface": msg("bears on a surface"),
            "line": msg("bears on a line"),
            "point": msg("bears on a point"),
        }[pair.contact]
    )
    if pair.is_convention:
        parts.append(msg("its spin is limited, not blocked"))
    elif choice.needs_guiding:
        parts.append(msg("needs guiding to stay on it"))
    else:
        parts.append(msg("guides itself"))
    if choice.stress.pressure is not None:
        share = choice.stress.pressure / duty.limit(pair.contact)
        verdict = msg("{share:.0%} of the allowed pressure")
        verdict = verdict.format(share=share)
        parts.append(verdict if choice.carries else msg("overloaded: {verdict}", verdict=verdict))
    return join("; ", parts) + "."


def _shortfall(
    choices: list[Choice], needs: Sequence[Freedoms], at_least: bool, duty: Duty
) -> Iterable[Text]:
    if not choices:
        others = [choice.pair.code for choice in choose(needs, at_least, CONTACTS, duty)]
        if others:
            yield msg(
                "No pair gives this motion with the contact allowed. With another contact: {codes}.",
                codes=", ".join(others),
            )
        else:
            yield msg("No one contact gives this motion.")
            letters = sorted(spell(needs[0]))
            if alike := [pair.code for pair in usual_pairs(CONTACTS) if sorted(pair.complex) == letters]:
                yield msg(
                    "As many rotations and translations, with other axes, are given by {codes}.",
                    codes=", ".join(alike),
                )
    elif duty.load and not any(choice.carries for choice in choices):
        yield msg("None of these pairs carries the load: take a larger size or a stronger material.")


def _assumptions(duty: Duty, is_default_size: bool) -> Iterable[Text]:
    if is_default_size:
        yield msg("No size is given, so {size:g} mm is taken.", size=duty.size)
    if duty.allowed_pressure is None:
        yield msg(
            "The allowed pressure is where yield starts under a static load: {factor} times the yield "
            "strength at a point or a line, the yield strength over a surface. Sliding and fatigue call "
            "for much less.",
            factor=FIRST_YIELD,
        )
