"""A calculator's inputs, made from its declaration and kept in the URL."""

import math
from contextlib import suppress
from typing import Any

import streamlit as st

from kb.api.calculators.entries import typed
from kb.calculators.core.declaration import Calculator
from kb.calculators.core.inputs import Choice, Input, Number
from kb.errors import KbError
from kb.text import verbatim

from ..language import plain, t

# The box beside a slider shows its value, so the slider need not.
_STYLE = """<style>
[class*='st-key-calculator-number'] {margin-top: -0.4rem; height: 2.5rem; overflow: visible}
[class*='st-key-calculator-number'] :is([data-testid='stSliderThumbValue'], [data-testid='stSliderTickBar'])
  {display: none}</style>"""


def form(calculator: Calculator) -> dict[str, str]:
    """The text of each input in use. Those that the URL leaves out show the worked example."""
    st.html(_STYLE)
    from_example = "example" in st.query_params or not _is_complete(calculator)
    given: dict[str, str] = {}
    chosen: dict[str, str] = {}
    for name, rule in calculator.rules.items():
        if rule.is_used(chosen):
            text = st.query_params.get(name, typed(rule.usual if from_example else rule.default))
            given[name] = text
            chosen[name] = _Field(name, rule, text, from_example).show(t(calculator.axis_label(name)))
    return given


def _is_complete(calculator: Calculator) -> bool:
    """A URL with every required input means just what the same words mean to `kb calc`."""
    try:
        calculator.read({name: st.query_params[name] for name in calculator.rules if name in st.query_params})
    except KbError:
        return False
    return True


def usual_values(rule: Number) -> tuple[float, float, float]:
    """The ends and the step of a slider, in round numbers and inside the input's range."""
    low, high = rule.usual_span()
    step = 1 if rule.whole else 10.0 ** math.floor(math.log10((high - low) / 50))
    low, high = low if rule.holds(low) else low + step, high if rule.holds(high) else high - step
    return float(f"{low:.10g}"), float(f"{high:.10g}"), step


class _Field:
    def __init__(self, name: str, rule: Input, text: str, from_example: bool) -> None:
        self.name, self.rule, self.text, self.from_example = name, rule, text, from_example
        self.value: Any = None if text.strip() else rule.default
        with suppress(KbError):  # The answer's place shows the message.
            self.value = rule.read(name, text)

    def bound(self, widget: str, value: Any) -> dict[str, Any]:
        key = f"{widget}:{self.name}"
        st.session_state[key] = value

        def store() -> None:
            changed = st.session_state[key]
            st.query_params[self.name] = f"{changed:.10g}" if widget == "slider" else typed(changed)
            if self.from_example:
                st.query_params["example"] = "1"

        return {"key": key, "on_change": store}

    def show(self, label: str) -> Any:
        rule, label = self.rule, plain(label)
        about = f"`{self.name}`: {plain(rule.allowed())}"
        if isinstance(rule, Choice):
            options = dict(({"": verbatim("—")} if rule.optional else {}), **rule.options)
            current = self.value or ("" if rule.optional and not self.text else None)
            st.selectbox(label, list(options), format_func=t(options).get, **self.bound("choice", current))
        elif isinstance(rule, Number) and rule.among:
            listed = next((option for option in rule.among if option == self.value), None)
            st.segmented_control(label, rule.among, required=True, **self.bound("among", listed))
        elif isinstance(rule, Number):
            st.markdown(f":small[{label}]", help=about)
            with st.container(horizontal=True, wrap=False, key=f"calculator-number-{self.name}"):
                self._slider(rule, label)
                st.text_input(label, label_visibility="collapsed", width=88, **self.bound("text", self.text))
        else:
            st.text_input(label, help=about, **self.bound("text", self.text))
        return self.value

    def _slider(self, rule: Number, label: str) -> None:
        low, high, step = usual_values(rule)
        value = low if self.value is None else self.value
        kind = int if rule.whole else float
        ends = kind(min(low, value)), kind(max(high, value))
        st.slider(
            label,
            *ends,
            step=kind(step),
            format="%g",
            label_visibility="collapsed",
            **self.bound("slider", kind(value)),
        )
