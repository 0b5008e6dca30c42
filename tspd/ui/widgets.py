"""Widgets that mirror a value kept elsewhere.

Streamlit forgets a widget's state when the widget leaves the screen, so the truth lives in the
workspace: each widget is handed its value, and reports a change through a callback.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from tspd.result import Value
from tspd.solvers.parameters import Parameter
from tspd.solvers.setting import Setting

T = TypeVar("T")


def mirror(key: str, value: object, change: Callable[[Any], object]) -> dict[str, Any]:
    """The `key` and `on_change` arguments of a widget that shows `value`."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: change(st.session_state[key])}


def kept(key: str, make: Callable[[], T]) -> T:
    """The visitor's own object of this name, made on first use. It survives page changes."""
    if key not in st.session_state:
        st.session_state[key] = make()
    value: T = st.session_state[key]
    return value


def parameter_control(
    parameter: Parameter, value: Value, change: Callable[[Value], object], key: str
) -> None:
    title, default = parameter.title, parameter.default
    common = {"help": parameter.help, **mirror(key, value, change)}
    if isinstance(default, bool):
        st.toggle(title, default, **common)
    elif isinstance(default, str):
        choices = parameter.choices
        st.segmented_control(
            title, choices, default=default, required=True, format_func=str.capitalize, **common
        )
    else:
        number = type(default)
        low, high, step = number(parameter.low), number(parameter.high), number(parameter.step)
        st.slider(title, low, high, default, step, format="%g", **common)


def setting_controls(
    setting: Setting,
    parameters: Iterable[Parameter],
    change: Callable[[dict[str, Value]], object],
    key: str,
) -> None:
    """A control for each of these parameters. `change` gets the one value that moved."""

    def report(name: str, value: Value) -> None:
        change({name: round(value, 10) if isinstance(value, float) else value})

    for parameter in parameters:
        name = parameter.name
        control_key = f"{key}-{setting.name}-{name}"
        parameter_control(parameter, setting.values[name], partial(report, name), control_key)
