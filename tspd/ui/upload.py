"""Bringing an instance or a saved run: by upload or by pasting, and choosing a table's columns."""

import contextlib
from dataclasses import dataclass
from functools import partial

import pandas as pd
import streamlit as st

from tspd.errors import InputError
from tspd.formats.reading import MAX_BYTES, AmbiguousColumns, ColumnChoice, Columns, parse_instance
from tspd.formats.run_file import is_run_file, parse_run
from tspd.generate import check_seed
from tspd.paths import SAMPLE_FOLDER
from tspd.result import Result
from tspd.solvers.setting import Setting
from tspd.ui.origin import Own
from tspd.ui.text import plain
from tspd.ui.widgets import kept
from tspd.ui.workspace import Workspace
from tspd.wording import count

FORMATS = "A table (CSV, Excel), a benchmark, TSPLIB or GeoJSON file, or a saved run."


@dataclass
class Inbox:
    """The last thing brought. Its content is kept only while its columns can be chosen anew."""

    workspace: Workspace
    content: bytes | str = b""
    filename: str = ""
    choice: ColumnChoice | None = None
    error: str = ""
    dialog: str = ""

    def read(self, content: bytes | str, filename: str, columns: Columns | None = None) -> None:
        """On any error the workspace stays as it was."""
        self.error = ""
        self.choice = self.choice if columns else None
        try:
            if is_run_file(content):
                self._open(parse_run(content))
            else:
                reading = parse_instance(content, filename, columns=columns)
                self.workspace.load(Own(reading.instance, reading.summary, reading.notes))
                self.choice = reading.choice
            self.dialog = ""
        except AmbiguousColumns as doubt:
            self.error, self.choice, self.dialog = str(doubt), doubt.choice, "columns"
        except InputError as error:
            self.error = str(error)
        self.content, self.filename = content if self.choice else b"", filename

    def show(self, dialog: str) -> None:
        self.dialog = dialog
        self.error = self.error if dialog == "columns" else ""

    def _open(self, result: Result) -> None:
        workspace = self.workspace
        # A saved run still plays if this release's controls cannot show its settings.
        with contextlib.suppress(InputError):
            setting = Setting.of(result.method.split("+")[0], **result.parameters)
            for name, value in setting.items:
                setting.method.parameter(name).check(value, in_app=True)
            workspace.setting, workspace.seed = setting, check_seed(result.seed)
        summary = f"A saved run of {result.method}; {count(result.instance.customers, 'customer')}"
        workspace.open(result, Own(result.instance, summary))


def upload_controls(workspace: Workspace) -> None:
    inbox = kept("inbox", lambda: Inbox(workspace))

    def receive() -> None:
        inbox.error = ""
        if file := st.session_state["upload"]:
            inbox.read(file.getvalue(), file.name)

    st.file_uploader("Instance file", key="upload", on_change=receive, label_visibility="collapsed")
    with st.container(horizontal=True, gap="small"):
        st.button(
            "Paste",
            on_click=inbox.show,
            args=("paste",),
            type="tertiary",
            icon=":material/content_paste:",
        )
        if inbox.choice:
            st.button(
                "Columns",
                on_click=inbox.show,
                args=("columns",),
                type="tertiary",
                icon=":material/view_column:",
            )
        template = (SAMPLE_FOLDER / "template.csv").read_bytes
        st.download_button(
            "Template",
            template,
            "template.csv",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
    origin = workspace.origin
    if inbox.error and not inbox.dialog:
        st.error(plain(inbox.error))
    elif isinstance(origin, Own):
        customers = max(0, len(workspace.stops.coords) - 1)
        summary = origin.summary or f"Edited: {count(customers, 'customer')}"
        st.caption(plain(" ".join([f"{summary.rstrip('.')}.", *origin.notes])))
    else:
        st.caption(FORMATS)
    if inbox.dialog:
        title, body = DIALOGS[inbox.dialog]
        close = partial(setattr, inbox, "dialog", "")
        st.dialog(title, width="medium", on_dismiss=close)(body)(inbox)


def _paste(inbox: Inbox) -> None:
    text = st.text_area(
        "Rows from a spreadsheet, or the text of any instance file",
        height=260,
        max_chars=MAX_BYTES,
        placeholder="name, lat, lon\nWarehouse, 47.608, -122.335\nBakery, 47.622, -122.321",
        key="pasted",
    )
    if st.button("Use these stops", type="primary"):
        inbox.read(text, "pasted")
        if inbox.dialog != "paste":
            st.rerun()
    if inbox.error:
        st.error(plain(inbox.error))


def _choose_columns(inbox: Inbox) -> None:
    if inbox.choice is None:
        return
    headers = [f"{index + 1} · {header}" for index, header in enumerate(inbox.choice.headers)]
    message = st.empty()
    rows = [dict(zip(headers, row, strict=False)) for row in inbox.choice.preview]
    st.dataframe(pd.DataFrame(rows, columns=headers), hide_index=True)
    axes = {"x and y": ("x", "y"), "Latitude and longitude": ("Latitude", "Longitude")}
    kind = st.radio("The coordinates are", list(axes), horizontal=True)
    first, second = (
        column.selectbox(
            axes[kind][position],
            range(len(headers)),
            max(0, len(headers) - 2 + position),
            headers.__getitem__,
            key=f"column-{position}",
        )
        for position, column in enumerate(st.columns(2))
    )
    if st.button("Use these columns", type="primary"):
        inbox.read(inbox.content, inbox.filename, Columns(first, second, kind != "x and y"))
        if not inbox.dialog:
            st.rerun()
    if inbox.error:
        message.warning(plain(inbox.error))


DIALOGS = {"paste": ("Paste stops", _paste), "columns": ("Choose the columns", _choose_columns)}
