import sys

import pytest

import kb
from kb.errors import KbError

pytest.importorskip("xacro")

ARM = """<robot name="arm" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="reach" default="0.5"/><xacro:include filename="$(find parts)/hinge.xacro"/>
  <link name="base"/><xacro:hinge x="${2 * $(arg reach)}"/></robot>"""
HINGE = """<robot xmlns:xacro="http://www.ros.org/wiki/xacro"><xacro:macro name="hinge" params="x">
  <link name="arm"/>
  <joint name="j" type="continuous"><parent link="base"/><child link="arm"/><origin xyz="${x} 0 0"/></joint>
  </xacro:macro></robot>"""


@pytest.fixture
def arm(tmp_path):
    for path, text in (("arm/arm.xacro", ARM), ("others/parts/hinge.xacro", HINGE)):
        (tmp_path / path).parent.mkdir(parents=True)
        (tmp_path / path).write_text(text)
    return tmp_path / "arm" / "arm.xacro"


def test_it_is_expanded_only_when_asked(arm, tmp_path, cli):
    others = tmp_path / "others"
    assert kb.load(arm, xacro=True, include_path=others).joints["j"].at == (1, 0, 0)
    assert kb.load(arm, xacro=True, include_path=[others / "parts"], xacro_args={"reach": 2}).joints[
        "j"
    ].at == (4, 0, 0)
    cli("convert", arm, tmp_path / "a.json", "--xacro", "--xacro-arg", "reach:=3", "--include-path", others)
    assert kb.load(tmp_path / "a.json").joints["j"].at == (6, 0, 0)
    for read in (lambda: kb.load(arm, include_path=others), lambda: kb.from_bytes(ARM, str(arm))):
        with pytest.raises(KbError, match=r"this is a xacro template.*--xacro"):
            read()


def test_a_package_beside_the_templates_own_is_found_by_its_manifest(arm, tmp_path):
    with pytest.raises(KbError, match=r"package 'parts' is not found.*--include-path"):
        kb.load(arm, xacro=True)
    parts = (tmp_path / "others" / "parts").rename(tmp_path / "parts")
    (parts / "package.xml").write_text("<package><name>parts</name></package>")
    assert list(kb.load(arm, xacro=True).joints) == ["j"]


def test_faults_are_told_in_one_line(arm, tmp_path, monkeypatch):
    arm.write_text(ARM.replace("2 *", "lost *"))
    with pytest.raises(KbError, match=r"xacro cannot expand it: .*'lost'"):
        kb.load(arm, xacro=True, include_path=tmp_path / "others")
    monkeypatch.setitem(sys.modules, "xacro", None)
    with pytest.raises(KbError, match="needs the extra"):
        kb.load(arm, xacro=True)
