import json

import pytest

import kb
from kb.api.stored import history
from tests.support import reference_description


def with_mass(mass):
    return reference_description("four-bar") | {"name": "mine", "bodies": {"crank": {"mass": mass}}}


def stored_mass(name="mine"):
    return kb.load(name).bodies["crank"].mass


@pytest.fixture(autouse=True)
def mine(own_database, monkeypatch):
    monkeypatch.setenv("KB_DASHBOARD_WRITES", "yes")
    kb.add(with_mass(1))


def editing(view, mass):
    """A visitor who has opened it, changed it and agreed to replace it."""
    app = view("workbench", tab="edit", **{"from": "user/mine"})
    app.text_area[0].set_value(kb.to_bytes(with_mass(mass), "toml").decode())
    app.button(key="apply_text").click().run()
    app.segmented_control(key="url:tab").set_value("keep").run()
    return app.checkbox[0].check().run()


def test_the_second_of_two_visitors_is_stopped_and_may_then_replace_on_purpose(view):
    first, second = editing(view, 2), editing(view, 3)
    assert "revision 2" in first.button(key="save").click().run().success[0].value
    second.button(key="save").click().run()
    assert (stored_mass(), len(second.success), second.button(key="save").disabled) == (2, 0, True)
    assert "Nothing was changed" in second.error[0].value
    assert "revision 2 has been saved since" in second.warning[0].value
    second.button(key="open_newer").click().run()
    assert (second.session_state["bench"].mechanism.bodies["crank"].mass, len(second.warning)) == (2, 0)
    second.button(key="undo").click().run()
    assert "all the same" in second.checkbox[0].label
    second.checkbox[0].check().run().button(key="save").click().run()
    assert (stored_mass(), history.load_revision("mine", 2).bodies["crank"].mass) == (3, 2)


def test_undo_after_ones_own_save_is_no_conflict(view):
    app = editing(view, 2).button(key="save").click().run()
    assert not app.button(key="undo").click().run().warning


def test_removing_what_has_changed_since_it_was_shown_is_stopped(view):
    app = view("mechanism", name="mine")
    kb.add(with_mass(2), replace=True)
    assert "Nothing was changed" in app.button(key="remove").click().run().error[0].value
    assert stored_mass() == 2


def test_a_removed_mechanism_is_found_in_the_catalogue_and_brought_back(view, monkeypatch):
    kb.add(with_mass(2), replace=True)
    with monkeypatch.context() as patch:
        patch.setenv("KB_DASHBOARD_WRITES", "no")
        app = view("mechanism", name="mine", tab="history")
        assert not {"bring_back", "open_revision"} & {button.key for button in app.button}
    kb.remove("mine")
    assert any("name=user%2Fmine" in html.proto.body for html in view("catalogue", q="lever").get("html"))
    app = view("mechanism", name="user/mine")
    app.selectbox[0].select(1).run().button(key="bring_back").click().run()
    assert (stored_mass(), "Revision 1" in app.success[0].value) == (1, True)


@pytest.mark.parametrize("from_the_start", [True, False])
def test_the_workbench_downloads_with_the_database_down(view, own_database, from_the_start):
    app = None if from_the_start else editing(view, 2)
    own_database.write_text(json.dumps("not a database" * 99))
    app = app.button(key="save").click().run() if app else view("workbench", tab="keep")
    assert not app.exception
    assert [button.proto.label for button in app.get("download_button")] == ["Download TOML"]
    assert ("download it" in app.warning[0].value, len(app.success)) == (True, 0)
