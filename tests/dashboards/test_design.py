from streamlit.testing.v1 import AppTest

from tests.dashboards.cards import html

RATIONALIZE = """
import streamlit as st
from dashboards.panels import rationalize
from tests.support import reference_mechanism
if applied := rationalize.show(reference_mechanism("four-bar")):
    st.session_state["applied"] = applied
"""


def test_selection_follows_its_address(view):
    app = view("selection", motion="ВППВ", load="2 кН", lang="ru")
    assert "606 МПа" in html(app)
    app.text_input(key="url:load").set_value("8 kN").run()
    assert "1210 МПа" in html(app)
    assert app.query_params["load"] in ("8 kN", ["8 kN"])


def test_selection_of_all_pairs_of_none_and_of_nonsense(view):
    assert len(view("selection", motion="", load="").dataframe[0].value) == 38
    assert "Pairs in series" in html(view("selection", motion="ПП"))
    assert "load" in view("selection", load="heavy").error[0].value


def test_one_click_applies_the_chosen_option():
    app = AppTest.from_string(RATIONALIZE, default_timeout=60)
    app.query_params.update(lock="D", surface="1", option="3")
    app.run()
    assert "applied" not in app.session_state
    app.button(key="apply-option").click().run()
    types = sorted(joint.type for joint in app.session_state["applied"].joints.values())
    assert types == ["revolute", "revolute", "spherical", "universal"]
