import pytest

from dashboards.panels.editors import joints_frame, rows_of, undriven
from kb.api import stored
from kb.api.analysis import analyze
from kb.formats import files, table
from kb.text import Text
from tests.dashboards.cards import card_links
from tests.formats.test_linkages import SLOTTED_LEVER
from tests.seeds.entries import NAMES, entry


def links(app, page):
    return [link.proto for link in app.get("page_link") if link.proto.page == page]


def cards(app):
    return [title for title, _ in card_links(app, "mechanism")]


def on_bench(app):
    return app.session_state["bench"].mechanism


def type_toml(app, text):
    app.text_area[0].set_value(text)
    return app.button(key="apply_text").click().run()


@pytest.fixture
def writable(own_database, monkeypatch):
    monkeypatch.setenv("KB_DASHBOARD_WRITES", "yes")


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({"q": "беннет", "links": "4"}, {"bennett"}),
        ({"family": "walking", "links": "8"}, {"jansen-leg"}),
        ({"function": "locate", "mobility": "0"}, {"kelvin-coupling", "maxwell-coupling"}),
        ({"pair": "СС1"}, {"screw", "differential-screw"}),
        ({"pair": "helical", "shown": "x", "links": "many"}, {"screw", "differential-screw"}),
        ({"mobility": "99"}, set()),
    ],
)
def test_the_catalogue_is_filtered_by_its_address(view, query, expected):
    assert set(cards(view("catalogue", lang="ru", **query))) == {
        entry(name).about.title.ru for name in expected
    }


def test_more_cards_are_shown_on_request_until_a_filter_changes(view):
    titles = [summary["title"].en for summary in stored.list_mechanisms()]
    app = view("catalogue")
    assert cards(app) == titles[:36]
    assert cards(app.button(key="more").click().run()) == titles[:72]
    app.selectbox(key="url:mobility").select("1").run()
    assert len(cards(app)) == 36
    assert cards(app.button(key="clear").click().run()) == titles[:36]
    assert set(app.query_params) == {"lang"}


def test_a_mechanism_links_to_its_pairs_its_family_and_the_workbench(view):
    app = view("mechanism", name="slider-crank", lang="ru")
    assert "Кривошипно" in app.title[0].value
    assert {"ШЛ1", "ЦЖ1"} <= {link.label for link in links(app, "pair")}
    assert any("family=slider-crank" in link.query_string for link in links(app, "catalogue"))
    assert "from=catalogue%2Fslider-crank" in links(app, "workbench")[0].query_string
    assert not app.error


def test_an_unknown_mechanism_gets_the_nearest_name_and_a_way_back(view):
    app = view("mechanism", name="benet")
    assert "bennett" in app.error[0].value
    assert links(app, "catalogue")
    assert "bennett" in view("workbench", **{"from": "benet"}).error[0].value


@pytest.mark.parametrize("name", NAMES)
def test_the_table_editor_loses_nothing(name):
    mechanism = entry(name)
    assert table.from_rows(rows_of(joints_frame(mechanism)), mechanism).to_dict() == mechanism.to_dict()


def test_an_edit_is_applied_and_undone_and_a_bad_one_is_kept_for_mending(view):
    app = view("workbench", tab="edit", **{"from": "four-bar"})
    text = app.text_area[0].value
    type_toml(app, text.replace('"revolute"', '"revolut"', 1))
    assert "revolute" in app.error[0].value
    assert '"revolut"' in app.text_area[0].value
    type_toml(app, text.replace('"revolute"', '"cylindrical"', 1))
    assert on_bench(app).joints["A"].type == "cylindrical"
    assert app.session_state["bench"].changed_joints == ["A"]
    assert "from" not in app.query_params
    app.button(key="undo").click().run()
    assert app.text_area[0].value == text


def test_the_table_changes_the_ground_and_keeps_the_rest(view):
    app = view("workbench", tab="edit")
    next(box for box in app.text_input if box.label == "Ground").set_value("rocker")
    app.button(key="apply_table").click().run()
    assert on_bench(app).to_dict() == entry("four-bar").to_dict() | {"ground": "rocker"}


def test_a_file_of_linkage_is_opened(view):
    app = view("workbench")
    app.file_uploader[0].set_value(
        ("lever.linkage2", SLOTTED_LEVER.encode(), "application/octet-stream")
    ).run()
    assert (on_bench(app).joints["B"].type, list(app.error)) == ("slot", [])


def test_an_upload_is_seen_only_by_its_visitor(view):
    app = view("workbench")
    app.file_uploader[0].set_value(("mine.csv", files.write_bytes(entry("sarrus"), ".csv"), "text/csv")).run()
    assert on_bench(app).joints == entry("sarrus").joints
    app.file_uploader[0].set_value(("notes.txt", b"hello", "text/plain")).run()
    assert "notes" in app.error[0].value
    assert on_bench(app).name == "sarrus"
    assert on_bench(view("workbench")).name == "four-bar"


@pytest.mark.parametrize("tab", ["analysis", "cure", "motion"])
def test_notes_on_one_visitors_file_do_not_reach_another_through_a_cache(view, tab):
    mechanism = entry("four-bar").model_copy(update={"name": f"twin-{tab}"})
    told = []
    for each in (mechanism.with_notes(Text("From a secret file", "")), mechanism):
        app = view("workbench", tab=tab)
        app.session_state["bench"].history.append(each)
        told.append(sum("secret" in element.value for element in (*app.run().info, *app.markdown)))
    assert told == [1, 0]


def test_saving_asks_before_it_replaces_and_removing_leaves_the_bench(view, writable):
    app = view("workbench", tab="keep")
    app.button(key="save").click().run()
    assert stored.load_stored("my-four-bar").joints == entry("four-bar").joints
    assert cards(view("catalogue", own="1")) == ["my-four-bar"]
    app.segmented_control(key="url:tab").set_value("edit").run()
    type_toml(app, app.text_area[0].value.replace("mass = 0.4", "mass = 0.7"))
    app.segmented_control(key="url:tab").set_value("keep").run()
    assert app.button(key="save").disabled
    app.checkbox[0].check().run()
    app.button(key="save").click().run()
    assert stored.load_stored("my-four-bar").bodies["coupler"].mass == 0.7
    assert app.button(key="save").disabled
    app.button(key="remove").click().run()
    assert not stored.list_mechanisms(origin="user")
    assert on_bench(app).bodies["coupler"].mass == 0.7


def test_ones_own_mechanism_is_removed_from_its_page_unless_the_dashboard_is_read_only(
    view, writable, monkeypatch
):
    stored.add(entry("lever").model_copy(update={"name": "*mine*"}))
    with monkeypatch.context() as patch:
        patch.setenv("KB_DASHBOARD_WRITES", "no")
        for app in (view("mechanism", name="*mine*"), view("workbench", tab="keep", **{"from": "*mine*"})):
            assert not {"save", "remove"} & {button.key for button in app.button}
    app = view("mechanism", name="*mine*")
    app.button(key="remove").click().run()
    assert r"\*mine\*" in app.success[0].value
    assert not stored.list_mechanisms(origin="user")


def test_an_option_is_applied_with_one_click_and_undone_with_another(view):
    app = view("workbench", tab="cure")
    app.button(key="apply-option").click().run()
    assert analyze(on_bench(app))["redundant"] == 0
    assert on_bench(app).points == entry("four-bar").points
    app.button(key="undo_option").click().run()
    assert on_bench(app).joints == entry("four-bar").joints


def test_every_format_is_offered_and_one_that_cannot_hold_a_loop_says_so(view):
    app = view("mechanism", name="four-bar", tab="file", format="mjcf")
    assert [button.proto.label for button in app.get("download_button")] == ["Download MJCF"]
    app = view("mechanism", name="four-bar", tab="file", format="urdf")
    assert "loop" in app.error[0].value
    assert not app.get("download_button")


def test_a_shared_links_sliders_are_not_carried_over_to_the_next_mechanism(view):
    app = view("workbench", tab="motion", **{"from": "four-bar", "length.A-B": "25"})
    assert app.slider[0].value == 25
    next(box for box in app.selectbox if "stored" in box.label).select("catalogue/slider-crank").run()
    assert app.slider[0].value == 40
    assert set(app.query_params) == {"tab", "from"}


def test_clearing_the_box_of_a_joint_with_driven_freedoms_leaves_it_undriven():
    pad = entry("slider-pad")
    rows = [row | {"driven": False} for row in rows_of(joints_frame(pad))]
    assert not table.from_rows(undriven(rows, pad), pad).joints["A"].driven
