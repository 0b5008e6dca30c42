"""The Download menu. Files are built on the click, from the best tour at that moment."""

import uuid
from collections.abc import Callable
from functools import partial

import streamlit as st

from tspd.errors import InputError
from tspd.export import export, instance_file, safe_filename
from tspd.ui.origin import Own
from tspd.ui.workspace import Workspace

TOUR_FILES = {
    ".txt": ("Best tour, benchmark format", "tour"),
    ".csv": ("Schedule, CSV", "schedule"),
    ".geojson": ("Tour, GeoJSON", "tour"),
    ".html": ("Animation, one offline HTML file", "animation"),
    ".json": ("Run file, to open here again", "run"),
}
IMAGE_COMMAND = "image-command"


def download_menu(workspace: Workspace) -> None:
    instance, attempt = workspace.instance, workspace.attempt
    stem = safe_filename(instance.name)
    unsolved = workspace.result() is None and not (attempt and attempt.busy)

    def tour_file(extension: str) -> bytes:
        result = attempt.result() if attempt else None
        if result is None:
            raise InputError("There is no tour yet.")
        return export(result, extension)

    def save_image(kind: str) -> None:
        command = {"id": uuid.uuid4().hex, "format": kind, "filename": f"{stem}-map"}
        st.session_state[IMAGE_COMMAND] = command

    with st.popover("Download"), st.container(gap=None, width=270):
        for extension, (title, suffix) in TOUR_FILES.items():
            if extension != ".geojson" or instance.geographic:
                _entry(
                    title, partial(tour_file, extension), f"{stem}-{suffix}{extension}", unsolved
                )
        for kind in ("png", "svg"):
            title = f"Map as on screen, {kind.upper()}"
            st.button(title, on_click=save_image, args=(kind,), type="tertiary")
        filename, content = instance_file(instance)
        _entry("Instance", lambda: content, filename, workspace.draft is not None)
        if isinstance(workspace.origin, Own):
            st.caption("An uploaded or edited instance does not survive a reload: download it.")
        else:
            st.caption("The page's address reproduces this run.")


def _entry(title: str, build: Callable[[], bytes], filename: str, disabled: bool) -> None:
    st.download_button(
        title, build, filename, key=title, on_click="ignore", type="tertiary", disabled=disabled
    )
