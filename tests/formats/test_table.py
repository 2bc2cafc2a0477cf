import csv
import io
from datetime import date

import openpyxl
import pytest

from kb.errors import KbError
from kb.formats.files import read_bytes, write_bytes
from kb.formats.table.joint_rows import COLUMNS, from_rows, to_rows
from tests.formats.samples import EVERYTHING
from tests.support import reference_mechanism

HEAD = "joint,type,link1,link2,x,y"


def read(text):
    return read_bytes(text.encode(), "table.csv")


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(output := io.BytesIO())
    return output.getvalue()


def assert_is_the_sample(mechanism):
    assert mechanism.ground == "frame"
    assert [(joint.type, joint.links, joint.at) for joint in mechanism.joints.values()] == [
        ("revolute", ("frame", "crank"), (0, 0, 0)),
        ("prismatic", ("crank", "slider"), (30.5, -2, 0)),
    ]


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}\nA,revolute,frame,crank,0,0\nB,prismatic,crank,slider,30.5,-2",
        'name,type,links,at\nA,R,"frame, crank","0, 0"\nB,P,crank-slider,(30.5 -2)',
        "Joint;Type;Link A;Link B;X;Y;Z\n\nA;Hinge;frame;crank;0;0;\n;;;;;;\nB;SLIDER;crank;slider;30,5;−2;0",
        "sep=;\nМеханизм пресса;;\n\n№;Тип пары;Звено 1;Звено 2;Х, мм;У, мм;Примечание\n"
        "1;вращательная;frame;crank;0;0;опора\n2;Поступательная пара;crank;slider;30,5;-2;\nИтого: 2",
        "kind\tparent\tchild\tpos_x\tpos_y\n"
        "revolute \t frame\tcrank\t0\t0\nprismatic\tcrank\tslider\t3.05e1\t-2",
        "| type | links | x | y |\n|---|---|---|---|\n"
        "| R | frame crank | 0 | 0 |\n| P | crank/slider | 30.5 | -2 |",
        "type  from   to     x    y\nR     frame  crank  0    0\nP     crank  slider 30.5 -2",
        ",type,links,at\n0,revolute,\"['frame', 'crank']\",\"[0, 0]\"\n"
        "1,prismatic,\"['crank', 'slider']\",\"[30.5, -2]\"",
        f'"{HEAD}"\n"A,revolute,frame,crank,0,0"\n"B,prismatic,crank,slider,30.5,-2"',
        f'{HEAD}\nA,revolute,frame,crank,0,0\n# a remark\n{HEAD}\nB,prismatic,crank,slider,"30,5",-2',
        "Тип;Звенья;;Координаты, мм;\n;1;2;x;y\nВ;frame;crank;0;0\nП;crank;slider;30,5;-2",
        "№;Обозначение;Звенья, образующие пару;Название;Вид пары;X;Y\n"
        "1;A;frame–crank;вращ.;низшая;0;0\n2;B;crank–slider;поступательная, 5 класса;низшая;30,5;-2",
        "Вид кинематической пары;1-е звено;2-е звено;x;y\n"
        "Цилиндрический шарнир;frame;crank;0;0\n1П;Crank;slider;30,5 мм;-2\nСоставил:;Иванов",
        "type,links,,x,y\nR,frame,crank,0,0\nP,crank,slider,30.5,-2",
    ],
)
def test_as_people_save_it(text):
    assert_is_the_sample(read(text))


@pytest.mark.parametrize(
    "text",
    [
        "type,links,ground\nR,a b,b\nR,b c,",
        "type,links,ground\nR,a b,yes\nR,b c,yes\nR,c a,no",
        "type,links,ground\nR,b 1,1\nR,1 2,\nR,2 b,1",
        "ground,b\ntype,links\nR,a b",
        "# Ground = b\ntype,links\nR,a b",
        "type;links\nR;a b\n\nСтойка:;b",
    ],
)
def test_the_ground_is_named_by_a_column_or_a_row(text):
    assert (read(text).ground, read(text).notes) == ("b", ())


@pytest.mark.parametrize("name", ["Frame", "стойка", "0", "0 (стойка)", "Fixed link", "base_link"])
def test_an_obvious_ground_is_taken_with_a_note(name):
    mechanism = read(f"type,link1,link2\nR,1,{name}")
    assert mechanism.ground == name
    assert "does not name the ground" in mechanism.notes[0].en


def test_units_axes_compound_hinges_and_unknown_columns():
    mechanism = read(
        "type,link1,link2,link3,x (m),y (m),ax,ay,az,Привод,Date\n"
        "R,frame,a,b,0,0,1,,,да,May\nS,a,b,,1,1,0,0,0,,May"
    )
    first = mechanism.joints["J1"]
    assert (mechanism.units, first.links, first.axis, first.driven) == (
        "m",
        ("frame", "a", "b"),
        (1, 0, 0),
        True,
    )
    assert "'Date'" in mechanism.notes[0].en


@pytest.mark.parametrize(
    "text",
    [
        f"Press (all sizes in centimetres)\n{HEAD}\nA,R,frame,a,3,0",
        f"Координаты в сантиметрах\n{HEAD}\nA,R,frame,a,3,0",
        f"{HEAD}\n,,,-,[cm],[cm]\nA,R,frame,a,3,0",
        f"{HEAD}\nA,R,frame,a,3 cm,0",
        "Пара;Тип;Звенья;Координаты\n;;;x;y\n;;;см;см\nA;В;0-1;3;0",
        f"Drawn in inches\nunits,cm\n{HEAD}\nA,R,frame,a,3,0",
    ],
)
def test_the_unit_is_found_where_people_put_it(text):
    assert (read(text).units, read(text).joints["A"].at) == ("cm", (3, 0, 0))


def test_spellings_of_one_link_close_its_loop():
    mechanism = read(
        "type,link1,link2,ground\nR,frame,AB,FRAME\nR,АВ,con rod,\nR,Con  Rod,Frame,\n"
        "[points]\nname,link,at\nP,CON ROD,1 1\n[bodies]\nname,mass\nCon rod,2"
    )
    assert mechanism.links == ("frame", "AB", "con rod")
    assert (mechanism.points["P"].link, list(mechanism.bodies)) == ("con rod", ["con rod"])
    assert "'Frame' = 'frame'" in mechanism.notes[0].en


def test_a_numbered_link_that_pandas_wrote_as_a_fraction():
    assert read("type,link1,link2,link3\nR,0,3,\nR,1,2,3.0").links == ("0", "3", "1", "2")


def test_links_that_are_meant_to_differ_stay_apart():
    assert read("type,links\nR,0 a\nR,0 A\nR,a arm\nR,arm Arm").links == ("0", "a", "A", "arm", "Arm")


def test_nx_ny_nz_are_the_axis_of_a_joint_that_has_no_normal():
    mechanism = read("type,links,x,y,nx,ny,nz\nR,0 1,0,0,1,0,0\nR,1 2,1,0,0,0,0\ncam,2 0,2,0,0,1,0")
    assert [(joint.axis, joint.normal) for joint in mechanism.joints.values()] == [
        ((1, 0, 0), None),
        ((0, 0, 1), None),
        ((0, 0, 1), (0, 1, 0)),
    ]


def test_a_cell_merged_downwards_holds_for_each_row():
    rows = [["type", "links", "at", None, None], [None, None, *"xyz"], ["R", "0-1", 0, 0, 5]]
    rows += [[None, "1-2", 1, 0], ["P", "2-3", 2, 0]]
    book = openpyxl.load_workbook(io.BytesIO(workbook(S=rows)))
    for cells in ("A1:A2", "B1:B2", "C1:E1", "A3:A4", "E3:E4"):
        book["S"].merge_cells(cells)
    book.save(output := io.BytesIO())
    joints = read_bytes(output.getvalue()).joints.values()
    assert [(j.type, j.at[2]) for j in joints] == [("revolute", 5), ("revolute", 5), ("prismatic", 0)]


def test_two_links_that_a_spreadsheet_made_a_number():
    with pytest.raises(KbError, match="row 2: column 'links': 1\\.2 is one number"):
        read_bytes(workbook(S=[["type", "links"], ["R", 1.2]]))


@pytest.mark.parametrize(("cell", "value"), [("1 234,5", 1234.5), ("1.234,5", 1234.5), ("1,234", 1.234)])
def test_numbers_among_semicolons(cell, value):
    assert read(f"type;links;x;y\nR;frame a;{cell};0").joints["J1"].at[0] == value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{HEAD}\nA,R,frame,a,30,5,28,4", "row 2: '28' stands under no heading"),
        (f'{HEAD}\nA,R,frame,a,"1,234",0.5', "column 'x': '1,234' may be 1,234 or 1234"),
        ("type;links;x;y\nR;frame a;1.234;0,5", "'1.234' may be"),
        (f"{HEAD}\nA,R,frame,a,1,", "both x and y"),
        (f"{HEAD},z\nA,R,frame,a,1,2,nan", "column 'z': expected a finite number"),
        (f"{HEAD}\nA,R,frame,a,ten,0", "row 2: column 'x': expected a finite number"),
        (f"{HEAD}\nA,R,frame,a,0,0\nA,R,a,b,1,1", "row 3: 'A' is given twice"),
        (f"{HEAD},axsi\nA,R,frame,a,0,0,x", "Did you mean axis"),
        (f"{HEAD},X\nA,R,frame,a,0,0,1", "mean the same"),
        (f"{HEAD}\nA,revolut,frame,a,0,0", "joint 'A'.*Did you mean revolute"),
        (f"{HEAD}\nA,R,frame,a,3 cm,5", "column 'x': expected a finite number, not '3 cm'"),
        ("type;links;x, дм;y, дм\nR;frame a;1;2", "not 'дм'"),
        (f"{HEAD}\nA,R,p,q,0,0", "add a column `ground`"),
        (f'{HEAD}\nA,R,frame,"a,0,0\nB,R,a,b,0,0\n', "line 2: a quotation mark is not closed"),
        ("type,links,ground\nR,frame a,frme", "Did you mean frame"),
        ("type,links,units\nR,frame a,mm\nR,a b,m", "`units` is both"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_place(text, words):
    with pytest.raises(KbError, match=words):
        read(text)


def test_a_workbook_with_a_cover_sheet_margins_and_settings():
    rows = [["Press"], [], [None, *HEAD.split(",")], [None, "A", "R", "frame", "crank", 0, 0]]
    rows.append([None, "B", "P", "crank", "slider", "30,5", -2])
    mechanism = read_bytes(workbook(Cover=[["Units", "cm"]], Data=rows, Old=rows))
    assert_is_the_sample(mechanism)
    assert mechanism.units == "cm"
    assert "sheet 'Old' was not read" in mechanism.notes[0].en


@pytest.mark.parametrize(
    ("cell", "words"), [(date(2025, 5, 30), "made a date"), ("=1+1", "S!E2 has no saved value")]
)
def test_cells_that_a_spreadsheet_has_spoilt(cell, words):
    with pytest.raises(KbError, match=words):
        read_bytes(workbook(S=[HEAD.split(","), ["A", "R", "frame", "a", cell, 0]]))


def test_no_cell_becomes_a_formula():
    book = openpyxl.load_workbook(io.BytesIO(write_bytes(EVERYTHING, "xlsx")))
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value == "=1+1"} == {
        "s"
    }
    for row in csv.reader(io.StringIO(write_bytes(EVERYTHING, "csv").decode("utf-8-sig"))):
        for cell in row:
            assert not cell.startswith(("=", "+", "@", "-")) or float(cell) < 0


def test_an_editors_rows():
    rows = to_rows(EVERYTHING)
    empty = dict.fromkeys(COLUMNS, float("nan")) | {"driven": False}
    assert from_rows([*rows, empty], EVERYTHING) == EVERYTHING
    fewer = from_rows([row for row in rows if row["joint"] != "-C"], EVERYTHING, name="less")
    assert (fewer.name, fewer.couplings, fewer.points) == ("less", {}, EVERYTHING.points)
    assert "tie, sum" in fewer.notes[0].en
    four_bar = reference_mechanism("four-bar")
    assert from_rows(to_rows(four_bar), ground="crank").ground == "crank"


def test_a_cell_too_long_for_xlsx_continues_in_the_next_columns():
    description = EVERYTHING.to_dict()
    description["joints"]["E"]["profile"] = [[-n / 7, -n / 3] for n in range(2000)]
    mechanism = type(EVERYTHING).from_dict(description)
    data = write_bytes(mechanism, "xlsx")
    assert read_bytes(data) == mechanism
    assert next(openpyxl.load_workbook(io.BytesIO(data))["joints"].values).count("(continued)") > 1
