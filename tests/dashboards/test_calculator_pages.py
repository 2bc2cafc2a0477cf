import pytest
from streamlit.dataframe_util import convert_arrow_bytes_to_pandas_df

from kb.calculators.core.registry import all_entries, names
from tests.dashboards.cards import card_links, html


def command(page):
    return page.code[0].value


@pytest.mark.parametrize("name", names())
def test_a_page_opens_on_its_example_with_plots(view, name):
    page = view("calculator", name=name, lang="ru")
    assert not page.error
    assert page.get("plotly_chart")
    assert command(page).startswith(f"kb calc {name} ")


def test_the_index_has_every_entry(view):
    assert len(card_links(view("calculators"), "calculator")) == len(all_entries())


def test_changes_go_to_the_url_and_leave_the_rest_of_the_example(view):
    page = view(
        "calculator", name="cardan-acceleration", shaft_angle_deg="12", input_angle_deg="5", inertia_kg_m2="1"
    )
    page.text_input(key="text:input_speed_rad_s").input("60 rpm").run()
    page.slider(key="slider:shaft_angle_deg").set_value(20.0).run()
    assert "60 rpm" in str(page.query_params["input_speed_rad_s"])
    for words in ("shaft_angle_deg=20 ", "input_speed_rad_s=6.2831853", "shaft_angle_rate_rad_s=2 "):
        assert words in command(page)


def test_a_complete_url_takes_defaults_as_the_command_line_does(view):
    rise = {
        "law": "harmonic",
        "base_radius_mm": "30",
        "roller_radius_mm": "8",
        "lift_mm": "20",
        "rise_angle_deg": "270",
        "cam_angle_deg": "9",
    }
    assert "return_angle_deg" not in command(view("calculator", name="cam-roller-envelope", **rise))


def test_bad_addresses_get_messages_and_keep_the_form(view):
    page = view("calculator", name="simple-machines", machine="<b>crane", lod_n="5")
    assert "machine" in page.error[0].value
    assert "load\\_n" in page.warning[0].value
    assert page.selectbox(key="choice:machine").set_value("wedge").run().get("plotly_chart")
    assert "hooke" in view("calculator", name="hook").error[0].value


def test_the_other_tabs(view):
    assert len(view("calculator", name="hooke-joint", tab="formulas").latex) == 5
    assert "525" in html(view("calculator", name="three-support-beam", tab="source")).partition("kb-card")[2]
    sweep = view("calculator", name="three-support-beam", tab="sweep", sweep="length_m")
    assert 0 < sweep.dataframe[0].value["reaction_c_n"].isna().sum() < 25


def test_a_signal_is_carried_to_the_drive(view):
    page = view("calculator", name="excitation-functions", kind="ramp", slope_per_s="7")
    assert any(
        "name=elastic-drive-reduction&amp;kind=ramp" in each.value and "slope_per_s=7" in each.value
        for each in page.markdown
    )
    assert not view("calculator", name="grease-rough-contacts").slider


def test_a_russian_table_has_decimal_commas(view):
    table = view("calculator", name="hooke-joint", tab="sweep", lang="ru").dataframe[0]
    shown = convert_arrow_bytes_to_pandas_df(table.proto.arrow_data.styler.display_values)
    assert any("," in cell for cell in shown["speed_ratio"])
    assert table.value["speed_ratio"].dtype == float
