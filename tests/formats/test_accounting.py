"""Whatever a file holds is either read or named in a note, and an assumed unit is said."""

import csv
import io
import re
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter

from kb.errors import KbError
from kb.formats.files import read_bytes, read_file, write_bytes
from tests.formats.samples import EVERYTHING
from tests.formats.test_linkages import SLOTTED_LEVER
from tests.support import ROOT

FAULTS = ROOT / "tests" / "faults" / "files"
SHEETS = {
    "joints": [
        ["joint", "type", "link1", "link2", "x", "y", "ground"],
        ["A", "R", "frame", "crank", 0, 0, "frame"],
        ["B", "R", "crank", "rod", 10, 0],
        ["C", "R", "rod", "rocker", 30.5, 28.4],
        ["D", "R", "rocker", "frame", 40, 0],
    ],
    "lengths": [["name", "length"], ["B-C", 40]],
    "bodies": [["link", "mass"], ["rod", 2], ["crank", 1]],
}


def as_xlsx(sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(output := io.BytesIO())
    return output.getvalue()


def packed(tables, styles=""):
    content = f"{styles}<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content>{content}</office:document-content>")
    return output.getvalue()


def ods_cell(value):
    if isinstance(value, str):
        return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
    typed = "" if value is None else f'office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {typed}/>"


def ods_table(title, rows, tail=""):
    lines = "".join(f"<table:table-row>{''.join(map(ods_cell, row))}</table:table-row>" for row in rows)
    return f'<table:table table:name="{title}" table:style-name="{title}">{lines}{tail}</table:table>'


def as_ods(sheets):
    return packed("".join(ods_table(title, rows) for title, rows in sheets.items()))


def as_csv(sheets):
    csv.writer(output := io.StringIO(), delimiter=";").writerows(sheets[""])
    return output.getvalue().encode()


def notes_of(mechanism):
    return "\n".join(note.en for note in mechanism.notes)


def is_named(notes, title, number, index, heading):
    """By its sheet, its row or its column, as a person would look it up."""
    where = f" of the sheet '{title}'" if title else ""

    def names(start):
        return next((line[len(start) :] for line in notes.split("\n") if line.startswith(start)), "")

    runs = re.findall(r"(\d+)(?:–(\d+))? \('", names(f"These rows{where} were not read: "))
    columns = names(f"These columns{where} were not read: ").removesuffix(".").split(", ")
    return (
        f"'{title}'" in names("The sheet ") + names("These sheets ")
        or any(int(first) <= number <= int(last or first) for first, last in runs)
        or not {f"'{heading}'", get_column_letter(index + 1)}.isdisjoint(columns)
    )


def cluttered(random, is_text):
    """The sample with strays: titles, remarks, rows, columns, cells and sheets. Every stray starts with q."""
    marks = (f"q{n}" for n in range(1000))
    sheets = {title: [list(row) for row in rows] for title, rows in SHEETS.items()}
    for rows in sheets.values():
        for _ in range(random.randint(0, 2)):
            index = random.randint(1, len(rows[0]) + 1)
            for row in rows:
                row += [None] * (index - len(row))
                row.insert(index, next(marks) if random.random() < 0.6 else None)
        for _ in range(random.randint(0, 3)):
            stray = random.choice([[next(marks)], [None, None, next(marks)], [f"# {next(marks)}"], []])
            rows.insert(random.randint(0, len(rows)), stray)
    if is_text:
        return {"": [line for title, rows in sheets.items() for line in ([f"[{title}]"], *rows)]}
    for _ in range(random.randint(0, 2)):
        sheets[next(marks)] = [[next(marks), 5], ["frame", next(marks)]]
    return dict(random.sample(list(sheets.items()), len(sheets)))


@pytest.mark.parametrize("saved", [as_csv, as_xlsx, as_ods])
@settings(max_examples=25)
@given(random=st.randoms(use_true_random=False))
def test_every_stray_cell_is_named_and_changes_nothing(saved, random):
    sheets = cluttered(random, saved is as_csv)
    mechanism = read_bytes(saved(sheets))
    assert mechanism.to_dict() == read_bytes(as_ods(SHEETS)).to_dict()
    notes, has_strays = notes_of(mechanism), False
    for title, rows in sheets.items():
        headings = {}
        for number, row in enumerate(rows, 1):
            if {"joint", "name", "link"} & set(row[:1]):
                headings = dict(enumerate(row))
            for index in (i for i, cell in enumerate(row) if re.match(r"(# )?q\d", str(cell))):
                has_strays = True
                assert is_named(notes, title, number, index, headings.get(index)), (
                    title,
                    number,
                    index,
                    notes,
                )
    assert ("not read" in notes) == has_strays


@pytest.mark.parametrize("title", SHEETS)
def test_every_cell_that_no_note_names_bears_on_the_mechanism(title):
    clean = read_bytes(as_ods(SHEETS))
    assert "not read" not in notes_of(clean)
    for number, row in enumerate(SHEETS[title]):
        for index, cell in enumerate(row):
            rows = [list(line) for line in SHEETS[title]]
            rows[number][index] = "other" if isinstance(cell, str) else cell + 1
            try:
                changed = read_bytes(as_ods(SHEETS | {title: rows}))
            except KbError:
                continue
            is_first_heading = (
                title != "joints" and number == index == 0
            )  # It names the entries, whatever it says.
            assert changed != clean or is_first_heading, cell


@pytest.mark.parametrize(
    "data", [write_bytes(EVERYTHING, "graphml"), SLOTTED_LEVER.encode()], ids=["graphml", "linkage"]
)
@settings(max_examples=30)
@given(random=st.randoms(use_true_random=False))
def test_every_stray_element_is_named_and_changes_nothing(data, random):
    text = data.decode()
    places = random.sample([found.start() for found in re.finditer("</", text)], 3)
    for place in sorted(places, reverse=True):
        text = f"{text[:place]}<q{place} x='1'><inner/></q{place}>{text[place:]}"
    mechanism = read_bytes(text.encode())
    assert mechanism.to_dict() == read_bytes(data).to_dict()
    assert all(f"<q{place}>" in notes_of(mechanism) for place in places)


def test_attributes_of_a_graph_and_its_nodes_are_named():
    keys = '<key id="m" for="node" attr.name="mass"/><key id="a" for="graph" attr.name="author"/>'
    graph = '<data key="a">me</data><node id="frame"/><node id="arm"><data key="m">2</data></node>'
    edge = '<edge source="frame" target="arm"><data key="undeclared">1</data></edge>'
    notes = notes_of(read_bytes(f"<graphml>{keys}<graph>{graph}{edge}</graph></graphml>".encode()))
    assert "These attributes were not read: author, mass." in notes
    assert "<data> (line 1)" in notes


@pytest.mark.parametrize("saved", [as_xlsx, as_ods])
def test_an_assumed_unit_is_said(saved):
    assert "millimetres were taken" in notes_of(read_bytes(saved(SHEETS)))
    assert notes_of(read_bytes(saved({"joints": [["units", "mm"], *SHEETS["joints"]]}))) == ""
    assert notes_of(read_bytes(saved({"joints": [row[:4] + row[6:] for row in SHEETS["joints"]]}))) == ""


def test_titles_above_the_other_sheets_lose_nothing():
    titled, plain = (read_file(FAULTS / f"titled-sheets{end}.xlsx") for end in ("", "-reference"))
    assert titled.to_dict() | {"name": plain.name} == plain.to_dict()
    assert (titled.lengths, titled.bodies["coupler"].mass) == ({"B-C": 40}, 2)


@pytest.mark.parametrize(
    ("name", "links", "units"),
    [
        ("hyphen.csv", ("frame", "crank", "con-rod", "rocker"), "mm"),
        ("link-with-space.csv", ("frame", "crank", "connecting rod", "rocker"), "mm"),
        ("inch-mark.csv", ("frame", "crank", "coupler", "rocker"), "in"),
        ("unit-title-inch.csv", ("frame", "crank", "coupler", "rocker"), "in"),
        ("point-column.xlsx", ("Chassis", "LCA", "Upright", "UCA", "Tie rod"), "mm"),
        ("wide-other-sheet.xlsx", ("frame", "crank", "coupler", "rocker"), "mm"),
        ("transposed.xlsx", ("0", "1", "2", "3"), "mm"),
    ],
)
def test_tables_as_people_lay_them_out(name, links, units):
    mechanism = read_file(FAULTS / name)
    assert (mechanism.links, mechanism.units) == (links, units)


def test_what_those_tables_hold():
    assert read_file(FAULTS / "hash-names.csv").lengths == {"#2-#3": 40}
    assert read_file(FAULTS / "point-column.xlsx").joints["LBJ"].at == (0, 570, 120)
    assert "The sheet 'Расчёт' was not read." in notes_of(read_file(FAULTS / "wide-other-sheet.xlsx"))
    sideways = read_file(FAULTS / "transposed.xlsx")
    assert (list(sideways.joints), sideways.joints["C"].type) == (list("OABC"), "prismatic")
    assert "4 ('Класс' …)" in notes_of(sideways)
    with pytest.raises(KbError, match="printable letters"):
        read_file(FAULTS / "uffff.json")


@pytest.mark.parametrize(
    ("cells", "links"),
    [
        ("frame-link-1;link-1-link-2;link-2-frame", ["frame,link-1", "link-1,link-2", "link-2,frame"]),
        ("frame link-1;link-1 link-2;link-2 frame", ["frame,link-1", "link-1,link-2", "link-2,frame"]),
        ("frame-link 1;link 1-link 2;link 2-frame", ["frame,link 1", "link 1,link 2", "link 2,frame"]),
        ("frame con rod;con rod arm", ["frame,con rod", "con rod,arm"]),
        ("0-1;1-2-3;2-0;3-0", ["0,1", "1,2,3", "2,0", "3,0"]),
        ("0-1;1-2-3", ["0,1", "1,2,3"]),
    ],
)
def test_the_whole_column_parts_the_links(cells, links):
    text = "type,links\n" + "\n".join(f"R,{cell}" for cell in cells.split(";"))
    assert [",".join(joint.links) for joint in read_bytes(text.encode()).joints.values()] == links


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("type;links;x″;y″\nR;0-1;3;0", "in"),
        ("type;links;x (');y (')\nR;0-1;3;0", "ft"),
        ("type;links;x;y\n;;″;″\nR;0-1;3;0", "in"),
        ('type;links;x;y\nR;0-1;3";0', "in"),
        ("type;links;x;y\nR;0-1;3;0\nAll dimensions in inches", "in"),
        ("Размеры:;см\ntype;links;x;y\nR;0-1;3;0", "cm"),
        ("units;in.\ntype;links;x;y\nR;0-1;3;0", "in"),
        ("Foot pedal with a 2 inch crank\ntype;links;x;y\nR;0-1;3;0", "mm"),
        ("```csv\ntype;links;x, m;y, m\nR;0-1;3;0\n```\n", "m"),
        ("Sizes in cm\ntype;R\nlinks;0-1\nx;3\ny;0", "cm"),
    ],
)
def test_units_by_marks_and_captions(text, units):
    mechanism = read_bytes(text.encode())
    assert (mechanism.units, mechanism.joints["J1"].at) == (units, (3, 0, 0))


def test_a_sheets_title_cannot_have_another_unit():
    sheets = {"joints": [["units", "mm"], *SHEETS["joints"]], "Link lengths (in)": SHEETS["lengths"]}
    with pytest.raises(KbError, match="`units` is both 'mm' and 'in'"):
        read_bytes(as_ods(sheets))


def test_masses_in_kilograms_are_read_and_in_grams_refused():
    def read(heading):
        return read_bytes(as_ods(SHEETS | {"bodies": [["link", heading], ["rod", 2]]}))

    assert read("Mass, kg").bodies["rod"].mass == 2
    with pytest.raises(KbError, match=r"'mass \(g\)' must be in kg"):
        read("mass (g)")


def test_thousands_are_told_by_the_other_cells():
    def read(x):
        return read_bytes(as_ods({"S": [["type", "links", "x", "y"], ["R", "0-1", x, "4,000"]]}))

    assert read("1,010.5").joints["J1"].at == (1010.5, 4000, 0)
    assert read("10,5").joints["J1"].at == (10.5, 4, 0)
    assert "read as fractions, and not as thousands: '4,000'" in notes_of(read(10))


def test_a_joint_behind_a_hash_is_read_with_a_note_and_a_remark_is_named():
    mechanism = read_bytes(b"joint,type,links\nA,R,0-1\n#B,R,1-2\n# drawn, checked, approved")
    assert list(mechanism.joints) == ["A", "#B"]
    assert "4 ('# drawn' …)" in notes_of(mechanism)
    assert "were read: '#B'" in notes_of(mechanism)


def test_another_sheet_may_hold_anything():
    other = [["=1/0", "#REF!"], ["unit", "N"], ["frame", "steel"], list(range(150))]
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(SHEETS | {"Sums": other, "Draft": SHEETS["joints"]})))
    book["Draft"].sheet_state = "hidden"
    book.save(output := io.BytesIO())
    assert "These sheets were not read: 'Sums', 'Draft'." in notes_of(read_bytes(output.getvalue()))


def test_an_ods_as_a_spreadsheet_program_saves_it():
    tail = (
        '<table:table-row-group><table:table-row><table:table-cell table:number-rows-spanned="2">'
        "<office:annotation><text:p>check</text:p></office:annotation><text:p>R</text:p></table:table-cell>"
        f"{ods_cell('frame')}{ods_cell('con<text:s/><text:span>rod</text:span>')}"
        '<table:table-cell table:number-columns-repeated="2" office:value-type="float" office:value="1.25">'
        '<text:p>1,3</text:p></table:table-cell><table:table-cell table:number-columns-repeated="16379"/>'
        "</table:table-row><table:table-row><table:covered-table-cell/>"
        f"{''.join(map(ods_cell, ['con rod', 'arm', 5, 0]))}</table:table-row></table:table-row-group>"
        '<table:table-row table:number-rows-repeated="1048573"><table:table-cell/></table:table-row>'
    )
    tables = ods_table("Old", SHEETS["joints"]) + ods_table("S", [["type", "link1", "link2", "x", "y"]], tail)
    hidden = '<style:style style:name="Old"><style:table-properties table:display="false"/></style:style>'
    flat = f"<office:document>{hidden}<office:spreadsheet>{tables}</office:spreadsheet></office:document>"
    for data in (packed(tables, hidden), flat.encode()):
        mechanism = read_bytes(data)
        assert [(joint.type, joint.links, joint.at) for joint in mechanism.joints.values()] == [
            ("revolute", ("frame", "con rod"), (1.25, 1.25, 0)),
            ("revolute", ("con rod", "arm"), (5, 0, 0)),
        ]
        assert mechanism.notes[0].en == "The sheet 'Old' was not read."


@pytest.mark.parametrize(
    ("cell", "row", "cause"),
    [
        ('office:value-type="date" office:date-value="2025-01-02"', "", "made a date"),
        ('table:formula="of:=1+1"', "", "S!B2 has no saved value"),
        ('calcext:value-type="error"', "", "S!B2 shows the error"),
        (
            'office:value-type="float" office:value="1" table:number-columns-repeated="90"',
            'table:number-rows-repeated="999999"',
            "at most 2000000 cells",
        ),
    ],
)
def test_an_ods_with_a_spoilt_cell_or_too_many(cell, row, cause):
    tail = f"<table:table-row {row}>{ods_cell('R')}<table:table-cell {cell}/></table:table-row>"
    with pytest.raises(KbError, match=cause):
        read_bytes(packed(ods_table("S", [["type", "links"]], tail)))


def test_json_under_a_remark_is_not_taken_for_a_table():
    with pytest.raises(KbError, match="line 1: this is not valid JSON"):
        read_bytes(b"// mine\n" + write_bytes(EVERYTHING, "json"))
