"""Tells a Russian message in the source from Russian data: pairs' codes and words that users type."""

import ast
import re

_RUSSIAN_WORD = re.compile("[а-яё]")
_CYRILLIC = re.compile("[а-яёА-ЯЁ]")
_ENGLISH = re.compile(r"[^а-яёА-ЯЁ]*[A-Za-z][^а-яёА-ЯЁ]*")
# A capitalised word, a field, or the punctuation of a sentence; aliases have none of them.
_PROSE = re.compile(r"(?<![а-яёА-ЯЁ])[А-ЯЁ][а-яё]{2}|\{[a-z_]*(:.*)?\}|[а-яё]{3}([,:;] |[.?!:]$)| — ")
_TAKE_WORDS = re.compile(r"Text|as_text|verbatim|say|t|\w*Error")
_MARKERS = ("msg", "msg_in", "plural")


def russian_messages(source):
    """The line and the text of each."""
    tree = ast.parse(source)
    parents = {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}
    return sorted(
        (node.lineno, node.value)
        for node in ast.walk(tree)
        if _is_string(node) and _RUSSIAN_WORD.search(node.value) and _is_message(node, parents)
    )


def _is_string(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _called(node):
    return ast.unparse(node.func) if isinstance(node, ast.Call) else ""


def _is_message(node, parents):
    parent = parents[node]
    if isinstance(parent, ast.Expr):
        return False  # A docstring may quote Russian.
    if _called(parent) in _MARKERS:
        # So may an English message.
        return len(_CYRILLIC.findall(node.value)) > len(re.findall("[A-Za-z]", node.value))
    if _called(parent).startswith("re."):
        return False
    if isinstance(parent, ast.JoinedStr | ast.IfExp) or _TAKE_WORDS.fullmatch(_called(parent)):
        return True
    if isinstance(parent, ast.keyword) and parent.arg in ("ru", "russian"):
        return True
    if isinstance(parent, ast.Call) and isinstance(parent.func, ast.Name) and node in parent.args[1:]:
        before = parent.args[parent.args.index(node) - 1]
        if _is_string(before) and _ENGLISH.fullmatch(before.value):
            return True
    return bool(_PROSE.search(node.value))
