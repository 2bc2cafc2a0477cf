import io

import pytest
from babel.messages.pofile import read_po, write_po

from kb import locale
from scripts import translations
from tests.russian import russian_messages

CATALOGUES = translations.sources()


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.name)
def test_every_message_has_its_russian(path):
    """`python -m scripts.translations` adds the entries to fill in."""
    template = translations.extracted(CATALOGUES[path])
    assert list(translations.catalogue_faults(translations.load(path), template)) == []


def test_the_source_has_no_russian_message():
    files = (file for files in CATALOGUES.values() for file in files)
    assert [(file, found) for file in files for found in russian_messages(file.read_bytes())] == []


def test_messages_are_literals_with_a_value_for_each_field():
    files = (file for files in CATALOGUES.values() for file in files)
    assert [(file, x) for file in files for x in translations.source_faults(file.read_bytes())] == []


@pytest.mark.parametrize("path", sorted(translations.FOLDER.glob("*.po")), ids=lambda path: path.name)
def test_our_reader_agrees_with_babel_however_an_editor_wraps_the_file(path, tmp_path):
    catalogue = translations.load(path)
    expected = {
        (m.context, m.id[0] if m.pluralizable else m.id): list(m.string) if m.pluralizable else [m.string]
        for m in catalogue
        if m.id
    }
    wrapped = io.BytesIO()
    write_po(wrapped, catalogue, width=40)
    (tmp_path / "wrapped.po").write_bytes(wrapped.getvalue().replace(b"\n", b"\r\n"))
    assert locale.read(path) == locale.read(tmp_path / "wrapped.po") == expected


def test_our_reader_skips_fuzzy_and_obsolete_entries(tmp_path):
    entries = [
        '#, fuzzy\nmsgid "a"\nmsgstr "а"',
        '#~ msgid "b"\n#~ msgstr "б"',
        'msgid "\\"c\\n"\nmsgstr "\\\\"',
    ]
    (tmp_path / "a.po").write_text("\n\n".join(entries), encoding="utf-8")
    assert locale.read(tmp_path / "a.po") == {(None, '"c\n'): ["\\"]}


GOOD = 'msgid "{n:g} mm"\nmsgstr "{n:g} мм"\n'


@pytest.mark.parametrize(
    ("entries", "faults"),
    [
        (GOOD, []),
        ("", ["missing"]),
        ('msgid "{n:g} mm"\nmsgstr ""', ["missing"]),
        ("#, fuzzy\n" + GOOD, ["fuzzy"]),
        (GOOD + '\nmsgid "old"\nmsgstr "старое"', ["obsolete"]),
        (GOOD + '\n#~ msgid "old"\n#~ msgstr "старое"', ["obsolete"]),
        (GOOD.replace("{n:g} мм", "{m:g} мм"), ["other"]),
        (GOOD.replace("{n:g} мм", "{n} мм"), ["other"]),
        (GOOD.replace("{n:g} мм", "{n:g мм"), ["other"]),
    ],
)
def test_faults_of_a_catalogue_are_found(entries, faults):
    template = translations.new_catalogue()
    template.add("{n:g} mm")
    found = translations.catalogue_faults(read_po(io.StringIO(entries), locale="ru"), template)
    assert [fault.split()[0].rstrip(":") for fault in found] == faults


@pytest.mark.parametrize(
    "source",
    ['msg(f"{a}")', "msg(a)", 'msg("{a} {b}", a=1)', 'msg("{}")', 'plural("{n} {a}", "{n} {a}s", 2)'],
)
def test_faults_of_a_message_are_found(source):
    assert len(list(translations.source_faults(source.encode()))) == 1


@pytest.mark.parametrize(
    ("source", "is_message"),
    [
        ('Text("link", "звено")', True),
        ('helper("link", "звено")', True),
        ('msg("звено")', True),
        ('x = f"звено {n}"', True),
        ('x = {"a": "Нет такого звена"}', True),
        ('x = ("no {name}", "нет {name}")', True),
        ('x = {"link": "звено,тело,второе звено"}', False),
        ('find("ШЛ1", "ВПВ")', False),
        ('msg("Type a need such as ВПВ or цепь.")', False),
    ],
)
def test_russian_messages_are_told_from_russian_data(source, is_message):
    assert bool(russian_messages(source)) == is_message


def test_an_update_keeps_moved_messages_and_marks_changed_ones(tmp_path, monkeypatch):
    source, here, there = tmp_path / "a.py", tmp_path / "here.po", tmp_path / "there.po"
    source.write_text('msg("moved"), msg("There is no such link."), plural("{n} ox", "{n} oxen", 2)')
    here.write_text('msgid "There is no such link"\nmsgstr "Нет"\n\nmsgid "gone"\nmsgstr "ушло"', "utf-8")
    there.write_text('msgid "moved"\nmsgstr "перенесено"', "utf-8")
    monkeypatch.setattr(translations, "ROOT", tmp_path)
    monkeypatch.setattr(translations, "sources", lambda: {here: [source], there: []})
    translations.update()
    assert [(m.id, m.string, m.fuzzy) for m in translations.load(here) if m.id] == [
        ("moved", "перенесено", False),
        ("There is no such link.", "Нет", True),
        (("{n} ox", "{n} oxen"), ("", "", ""), False),
    ]
    assert not there.exists()
