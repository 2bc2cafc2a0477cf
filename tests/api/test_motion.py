import csv
import io
import json
from xml.etree import ElementTree

import ezdxf.recover
import numpy as np
import pytest
from pydantic import TypeAdapter

from kb.api import motion
from kb.errors import KbError
from kb.text import localize
from tests.kinematics.test_kinematics import catalogue
from tests.mechanisms.linkages import built, four_bar, hinge
from tests.support import reference_mechanism

ODD_NAME = '=<b>/"Ш"'


def traced(**more):
    return motion.solve(
        four_bar(40, 10, 35, 30, 0, points={ODD_NAME: {"link": "coupler", "at": [15, 25]}}, **more), 36
    )


@pytest.mark.parametrize("name", ["four-bar", "triple-rocker", "screw"])
def test_the_plain_form_has_its_declared_shape_and_is_json(name):
    answer = motion.simulated(catalogue(name), 4)
    assert TypeAdapter(motion.Simulated).validate_python(answer, strict=True).keys() == answer.keys()
    plain = json.loads(json.dumps(localize(answer, "ru"), allow_nan=False))
    assert plain["rows"] == motion.simulate(catalogue(name), 4).to_dict("records")


def test_csv_keeps_every_digit_and_no_name_is_a_formula():
    solved = traced()
    heading, *lines = csv.reader(io.StringIO(motion.to_csv(solved.table).decode("utf-8-sig")))
    assert f"'{ODD_NAME}.x" in heading
    assert (solved.table.values == np.array(lines, dtype=float).T).all()


def test_dxf_has_the_paths_at_full_size():
    drawing, auditor = ezdxf.recover.read(io.BytesIO(motion.to_dxf(traced(units="in"))))
    paths = {line.dxf.layer: line for line in drawing.modelspace()}
    assert not auditor.has_errors
    assert (list(paths), drawing.units) == (["__b___Ш_", "B", "C"], ezdxf.units.IN)
    assert paths["B"].closed
    assert np.linalg.norm(list(paths["B"].vertices()), axis=1) == pytest.approx(10)


def test_a_spatial_path_keeps_its_z_and_a_limited_one_stays_open():
    drawing, _ = ezdxf.recover.read(io.BytesIO(motion.to_dxf(motion.solve(reference_mechanism("rssr"), 9))))
    (line,) = drawing.modelspace().query("*[layer=='C']")
    assert not line.is_closed
    assert np.linalg.norm(np.array(list(line.points())) - [70, 60, 0], axis=1) == pytest.approx(1700**0.5)


def test_svg_is_at_full_size_with_y_up():
    drawing = ElementTree.fromstring(motion.to_svg(traced(units="cm")))
    assert float(drawing.get("width")[:-2]) == pytest.approx(10 * float(drawing.get("viewBox").split()[2]))
    assert drawing[0][0].text == ODD_NAME
    assert drawing[0].get("points").startswith("15,-25 ")


def test_nothing_to_draw_is_said():
    with pytest.raises(KbError, match=r"\[points\]"):
        motion.to_svg(motion.solve(built({"A": hinge("frame wheel", 0, driven=True)})))
