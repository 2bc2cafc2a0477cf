"""Running the examples of a page of the manual, in order, in the current folder.

What a page shows under a command must be in its output, in that order; `…` stands for what is left out.
"""

import re
import shlex
from pathlib import Path

BLOCK = re.compile(r"^```(console|python|toml|csv|xml|yaml|pyslvs)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run_examples(text, cli):
    names = {}
    for kind, code in BLOCK.findall(text):
        if kind == "python":
            exec(code, names)
        elif named := re.match(r"(?:#|<!--) (\S+\.\w+)(?: -->)?\n", code):
            Path(named[1]).write_text(code, encoding="utf-8")
        elif kind == "console":
            for entry in re.split(r"(?m)^\$ ", code.replace("\\\n", " "))[1:]:
                _run_command(*entry.split("\n", 1), cli)


def _run_command(line, shown, cli):
    command, _, saved_as = line.partition(" > ")
    program, *arguments = shlex.split(command, comments=True)
    outcome = cli(*arguments)
    assert (program in ("kb", "./run"), outcome.status) == (True, 0), f"{line}\n{outcome.err}"
    if saved_as:
        Path(saved_as.split()[0]).write_text(outcome.out, encoding="utf-8")
    rest = _spaced(outcome.out + outcome.err)
    for part in filter(None, map(_spaced, re.split("[\n…]", shown))):
        assert part in rest, f"{line}\ndoes not print: {part}\n{outcome.out}"
        rest = rest.partition(part)[2]


def _spaced(text):
    """Columns may be padded otherwise, and a table's rule be shorter."""
    return " ".join(text.replace("─", " ").split())
