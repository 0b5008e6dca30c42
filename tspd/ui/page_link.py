"""The URL parameters that belong to one page, such as a lesson or a chapter."""

import time
from collections.abc import Mapping

import streamlit as st

# A rerun that was already on its way still carries the old URL, and is not the Back button.
URL_LAG_SECONDS = 0.6


class PageLink:
    """On each run of its page, first ask for `news`, and then `write` where the visitor is."""

    def __init__(self, *keys: str) -> None:
        self.keys = keys
        self._known: dict[str, str] = {}
        self._written_at = 0.0

    def news(self) -> dict[str, str] | None:
        """The URL's values, if a link or the Back button has changed them."""
        settled = time.monotonic() - self._written_at > URL_LAG_SECONDS
        return self._given() if settled and self._given() != self._known else None

    def write(self, values: Mapping[str, str]) -> None:
        given, self._known = self._given(), dict(values)
        if given != values:
            others = {key: text for key, text in st.query_params.items() if key not in self.keys}
            st.query_params.from_dict(others | self._known)
            self._written_at = time.monotonic()

    def _given(self) -> dict[str, str]:
        return {key: st.query_params[key] for key in self.keys if key in st.query_params}
