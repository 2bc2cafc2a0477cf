import pytest

from kb.errors import KbError, LimitError
from kb.formats import limits
from kb.formats.files import read_bytes, read_file, write_bytes
from kb.resources import shipped
from tests.formats.samples import EVERYTHING
from tests.support import REFERENCE, reference_mechanism

LOSSLESS = ("toml", "json", "csv", "xlsx", "graphml")
RUSSIAN = 'ground = "стойка"\n[joints]\nА = { type = "revolute", links = ["стойка", "кривошип"] }\n'


@pytest.mark.parametrize("extension", LOSSLESS)
def test_a_round_trip_keeps_the_whole_mechanism_whatever_the_file_is_called(extension):
    assert read_bytes(write_bytes(EVERYTHING, extension), "misnamed.urdf") == EVERYTHING


@pytest.mark.parametrize("extension", LOSSLESS)
def test_the_catalogue_survives_a_round_trip(extension):
    paths = sorted(shipped("seeds").glob("mechanisms/*.toml"))
    for mechanism in map(read_file, paths[:: 8 if extension == "xlsx" else 1]):
        assert read_bytes(write_bytes(mechanism, extension)) == mechanism, mechanism.name


def test_written_toml_is_as_people_type_it():
    typed = (REFERENCE / "mechanisms" / "four-bar.toml").read_text(encoding="utf-8")
    assert write_bytes(reference_mechanism("four-bar"), ".TOML").decode() == typed


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "cp866", "koi8-r"],
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_any_encoding(encoding, line_end):
    mechanism = read_bytes(RUSSIAN.replace("\n", line_end).encode(encoding), r"C:\чертежи\рычаг.toml")
    assert (mechanism.name, mechanism.links, *mechanism.joints) == ("рычаг", ("стойка", "кривошип"), "А")
    assert bool(mechanism.notes) == (not encoding.startswith("utf"))


def test_western_accents_are_not_taken_for_russian():
    text = RUSSIAN.replace("стойка", "bâti").replace("кривошип", "Stößel").replace("А", "A")
    assert read_bytes(text.encode("cp1252")).links == ("bâti", "Stößel")


@pytest.mark.parametrize(
    ("name", "data", "english", "russian"),
    [
        ("a.toml", b"ground = frame", "a.toml: line 1: a value is expected", "строка 1: ожидается значение"),
        (
            "a.toml",
            b"[joints]\nA = 1\nA = 2\n",
            "line 3: a name is given twice",
            "строка 3: имя указано дважды",
        ),
        ("a.json", b'{"joints": {"A": {}, "A": {}}}', "'A' is given twice", "«A» указано дважды"),
        ("a.json", b'{\n"ground": "a"\n"name": "b"}', "a.json: line 3", "a.json: строка 3"),
        ("a.json", b'{"a": ' + b"1" * 5000 + b"}", "too long", "слишком длинное"),
        ("a.xml", b"<robot>\n<link></robot>", "line 2: this is not valid XML", "строка 2"),
        ("a.json", rb'{"ground": "\ud800"}', "half of a letter", "половину знака"),
        ("a.xml", b"<html/>", "formats TOML", "не механизм"),
        ("a.csv", b"a,b\n1,2", "no row of headings", "строка заголовков"),
        ("a.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither a text file", "не текстовый файл"),
        ("a.xlsx", b"PK\x03\x04 and no more", "damaged", "повреждена"),
        ("a.xls", b"\xd0\xcf\x11\xe0", "Save the table as XLSX", "Сохраните таблицу"),
        ("a.toml", RUSSIAN.encode() + b"# caf\xe9", "line 4: the file is in UTF-8", "в другой кодировке"),
        ("a.toml", b" \n", "empty", "пуст"),
    ],
    ids=lambda value: value if isinstance(value, str) and "." in value[:2] else "",
)
def test_errors_name_the_file_and_the_place_in_both_languages(name, data, english, russian):
    with pytest.raises(KbError) as caught:
        read_bytes(data, name)
    assert english in caught.value.text.en
    assert russian in caught.value.text.ru


@pytest.mark.parametrize(
    "make",
    [
        lambda: b" " * (limits.MAX_BYTES + 1),
        lambda: b"[" * 50_000,
        lambda: b"ground = " + b"{a = " * 50_000,
        lambda: b"[joints]\n" + b"a = {}\n" * 70_000,
        lambda: b"a." * 50_000 + b"b = 1",
        lambda: b"<mujoco>" + b"<body>" * 50_000,
        lambda: b"type,links\n" + b"R,a b\n" * 11_000,
    ],
)
def test_limits(make):
    with pytest.raises(LimitError):
        read_bytes(make(), "a.toml")


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(KbError, match="no such file"):
        read_file(tmp_path / "lost.toml")
    with pytest.raises(KbError, match="folder"):
        read_file(tmp_path)
