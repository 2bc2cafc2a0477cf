import json
import re
from base64 import b64decode

import numpy as np
import pytest

import kb
from kb.api import motion
from kb.api.loading import load
from kb.drawing.animation import to_html
from kb.drawing.motion_plots import plot, subjects
from kb.kinematics.motion import find_motion
from tests.kinematics.test_kinematics import CATALOGUE, catalogue
from tests.mechanisms.linkages import four_bar


def played(page):
    return json.loads(re.search(r'application/json">(.*?)</script>', page)[1])


@pytest.mark.thorough
def test_every_driven_catalogue_mechanism_is_animated():
    for mechanism in map(load, CATALOGUE):
        if any(joint.driven for joint in mechanism.joints.values()):
            film = played(to_html(find_motion(mechanism)))
            poses = np.array(
                [np.frombuffer(b64decode(link), "<f4").reshape(-1, 12) for link in film["poses"]]
            )
            assert np.ptp(poses, axis=1).max() > 0.05, mechanism.name
            assert np.abs(np.diff(poses, axis=1)).max() < 0.5, mechanism.name


@pytest.mark.parametrize(
    ("name", "closed", "end"),
    [("spur-gears", True, "720"), ("disc-cam-roller", True, "360"), ("lever", False, "24")],
)
def test_a_film_runs_until_all_is_back_or_else_there_and_back(name, closed, end):
    film = played(to_html(find_motion(catalogue(name))))
    assert (film["closed"], film["inputs"][-1]) == (closed, end)


def test_names_stay_text_and_nothing_is_fetched():
    name = "</script><img src=x>$title"
    solved = motion.solve(
        four_bar(40, 10, 35, 30, 0, name=name, points={name: {"link": "coupler", "at": [9, 9]}})
    )
    page = to_html(solved.motion, "ru")
    assert "<img" not in page
    assert "http" not in page
    assert name in [label["text"] for label in played(page)["labels"]]
    assert "<img" not in plot(solved, subjects(solved)[f"point:{name}"][1], "en").data[0].meta


def facts(app):
    return " ".join(element.proto.body for element in app.get("html"))


def test_a_slider_changes_the_mechanism_and_the_address(view):
    app = view("mechanism", name="four-bar", tab="motion")
    assert "crank-rocker" in facts(app)
    assert "selection?motion=%D0%92&amp;load=" in facts(app)
    app.slider(key="url:length.A-D").set_value(45.0).run()
    assert "triple rocker" in facts(app)
    assert "length.A-D" in app.query_params
    next(button for button in app.button if button.label == "Back to the drawing").click().run()
    assert "crank-rocker" in facts(app)


@pytest.mark.parametrize(
    ("query", "kind", "words"),
    [
        ({"name": "kelvin-coupling"}, "info", "does not move"),
        ({"name": "four-bar", "drive": "A,D"}, "error", "Too many inputs"),
        ({"name": "triple-rocker", "lang": "ru", "plot": "transmission"}, "info", "полного оборота"),
    ],
)
def test_the_page_says_what_stops_a_motion(view, query, kind, words):
    assert any(words in message.value for message in getattr(view("mechanism", tab="motion", **query), kind))


def test_the_page_takes_the_options_of_simulate(view):
    asked = {"speed": "60 rpm", "at": "30; 85", "assembly": "2"}
    page = facts(view("mechanism", name="four-bar", tab="motion", lang="ru", **asked))
    rows = kb.simulate("four-bar", speed=2 * np.pi, at=[30, 85], assembly=2)
    assert "6,2832 рад/с" in page
    assert all(f"{angle:.3f}".replace(".", ",") in page for angle in rows["rocker.direction"])
    assert not re.search("crank|rocker|coupler|frame", " ".join(re.findall("<t[dh]>(.*?)<", page)))


def test_each_freedom_of_a_joint_is_offered_as_an_input(view):
    offered = view("mechanism", name="rssr", tab="motion").multiselect(key="url:drive").options
    assert {"A", "B.Rx", "B.Ry", "B.Rz"} <= set(offered)
