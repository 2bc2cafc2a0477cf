import copy
import gettext
import pickle
import subprocess
import sys

import numpy as np
import pytest

from kb.errors import KbError, LimitError, given_twice
from kb.locale import plural_form
from kb.text import Text, decimal, figure, join, msg, plural, verbatim
from scripts.translations import new_catalogue
from tests.support import ROOT

TWICE = Text("'a' is given twice.", "«a» указано дважды.")


def test_a_message_is_the_same_as_its_two_phrases():
    message = given_twice("a").text
    assert (message, hash(message), repr(message)) == (TWICE, hash(TWICE), repr(TWICE))
    assert message != Text(TWICE.en, "другое")
    assert message != TWICE.en


def test_a_message_survives_pickling_and_copying():
    error = pickle.loads(pickle.dumps(LimitError(given_twice("a").text)))
    assert (type(error), error.text, str(error)) == (LimitError, TWICE, TWICE.en)
    assert copy.deepcopy(given_twice("a").text) == copy.copy(given_twice("a").text) == TWICE


def test_an_error_takes_two_phrases_or_one():
    assert KbError("no {x}", "нет {x}", x="{y}").text == Text("no {y}", "нет {y}")
    assert KbError("no {x}", x=1).text == Text("no 1", "no 1")
    assert KbError(Text("{x}", "{x}")).text.en == "{x}"


def test_a_message_with_no_translation_is_shown_in_english():
    assert msg("Nobody translated {what}.", what="this").ru == "Nobody translated this."
    assert [plural("{n} nut", "{n} nuts", n).ru for n in (0, 1, 21)] == ["0 nuts", "1 nut", "21 nuts"]


@pytest.mark.parametrize(
    ("field", "value", "russian"),
    [
        ("{x}", 0.5, "0,5"),
        ("{x:.2f}", np.float32(1.5), "1,50"),
        ("{x:.1f}", 2, "2,0"),
        ("{x:.1e}", np.float64(0.00015), "1,5e-04"),
        ("{x}", "--at 0.5", "--at 0.5"),
        ("{x}", [0.5, 2.5], "[0.5, 2.5]"),
        ("{x}", decimal(0.25), "0,25"),
        ("{x}", figure(-1e-30 * 0), "0"),
    ],
)
def test_numbers_get_a_decimal_comma_in_russian(field, value, russian):
    text = verbatim(f"a. {field}.").format(x=value)
    assert text.ru == f"a. {russian}."
    assert text.en == "a. " + field.format(x=value) + "."


def test_joining_reads_its_parts_once():
    assert join(Text(" and ", " и "), iter(["a", TWICE])).ru == f"a и {TWICE.ru}"


def test_plural_forms_are_those_of_the_unicode_locale_data():
    rule = gettext.c2py(new_catalogue().plural_expr)
    assert [plural_form(n) for n in range(300)] == [rule(n) for n in range(300)]


def test_english_reads_no_catalogue_and_russian_imports_no_babel():
    program = """
import copy, sys
from kb.errors import given_twice
from kb.locale import read
text = given_twice("a").within("here").text
{copy.deepcopy(text)}, str(text)
print(read.cache_info().misses, len(text.ru) > 0, read.cache_info().misses, "babel" in sys.modules)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    assert printed.split() == ["0", "True", "1", "False"]
