"""A mechanism's motion as one HTML page that needs nothing else. `player.js` draws it."""

import json
import math
from base64 import b64encode
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from kb.drawing.scheme import scheme_of
from kb.drawing.scheme_shapes import Label, Scheme
from kb.drawing.scheme_styles import paint
from kb.kinematics.motion import Motion
from kb.kinematics.trajectory import carrier
from kb.model.joints.types import type_of
from kb.numerics.arrays import Array
from kb.simulation.film import Film, film_of
from kb.text import decimal, msg

_HERE = Path(__file__).parent
_SECONDS_A_TURN = 4.0
_MOST_JOINT_TRACES = 24
_WORDS = {
    "input": msg("Input"),
    "pace": msg("Pace"),
    "traces": msg("Traces"),
}


def to_html(motion: Motion, lang: str = "en") -> str:
    mechanism = motion.mechanism
    data = json.dumps(_played(film_of(motion), lang), separators=(",", ":"))
    title = mechanism.about.title(lang) if mechanism.about.title else mechanism.name
    return Template((_HERE / "player.html").read_text(encoding="utf-8")).substitute(
        {key: words(lang) for key, words in _WORDS.items()},
        lang=lang,
        title=escape(title),
        # No name can then close the script element.
        film=data.replace("<", "\\u003c"),
        script=(_HERE / "player.js").read_text(encoding="utf-8"),
    )


def _played(film: Film, lang: str) -> dict[str, Any]:
    """Lengths are counted from the scheme's middle in sizes of it, so that single precision is enough."""
    motion, links = film.motion, {link: i for i, link in enumerate(film.poses)}
    scheme = scheme_of(motion.mechanism, film.poses)
    middle, size = np.mean(list(scheme.places.values()), axis=0), scheme.size or 1.0

    def placed(points: Array) -> list[float]:
        return ((points - middle) / size).round(5).ravel().tolist()

    def packed(pose: Array) -> str:
        shift = (pose[:, :3, :3] @ middle + pose[:, :3, 3] - middle) / size
        return _floats(np.concatenate([pose[:, :3, :3], shift[..., None]], axis=2))

    def label(each: Label) -> dict[str, Any]:
        """It keeps its offset from its joint or point, and does not swing round it."""
        joint = motion.mechanism.joints.get(each.text)
        link = carrier(joint, motion.mechanism.ground) if joint and type_of(joint).is_hinge else each.link
        part = joint or motion.mechanism.points.get(each.text)
        anchor = np.array(part.at) if part else each.at
        offset = ((each.at - anchor) / size @ scheme.view[:2].T).round(5).tolist()
        return {"link": links[link], "points": placed(anchor), "offset": offset, "text": each.text}

    shapes = []
    for shape in scheme.shapes:
        look = paint(shape, scheme.colours)
        shapes.append(
            {"link": links[shape.link], "points": placed(shape.points), "closed": shape.closed}
            | {"stroke": look.stroke, "width": look.width, "dash": look.dash}
            | {"fill": look.fill, "opacity": look.fill_opacity}
        )
    span = film.sweep[-1] - film.sweep[0]
    drawn = float(np.clip(-film.sweep[0] / span, 0, 1))
    return {
        "view": scheme.view.tolist(),
        "flat": bool(scheme.flat),
        "shapes": shapes,
        "labels": [label(each) for each in scheme.labels],
        "poses": [packed(pose) for pose in film.poses.values()],
        "traces": [
            {"colour": colour, "bold": bold, "points": _floats((path - middle) / size)}
            for path, colour, bold in _traces(film, scheme)
        ],
        "inputs": [decimal(x, "z.4g")(lang) for x in motion.drive.lead.shown(film.sweep)],
        "unit": motion.input_unit(lang),
        "closed": bool(film.is_cycle),
        "start": math.acos(1 - 2 * drawn) / math.tau,
        "seconds": _SECONDS_A_TURN * max(1.0, span / math.tau * (1 if film.is_cycle else 2.5)),
        "play": msg("Play")(lang),
        "pause": msg("Pause")(lang),
    }


def _traces(film: Film, scheme: Scheme) -> list[tuple[Array, str, bool]]:
    """Points in bold, and faintly the joints that move."""
    mechanism = film.motion.mechanism
    moving = {name for name, path in film.paths.items() if np.ptp(path, axis=0).max() > 1e-3 * scheme.size}
    joints = [
        (name, carrier(j, mechanism.ground), False) for name, j in mechanism.joints.items() if name in moving
    ]
    points = [(name, point.link, True) for name, point in mechanism.points.items() if name in moving]
    traced = points + (joints if len(joints) <= _MOST_JOINT_TRACES else [])
    return [(film.paths[name], scheme.colours[link], bold) for name, link, bold in traced]


def _floats(numbers: Array) -> str:
    return b64encode(numbers.astype("<f4").tobytes()).decode()
