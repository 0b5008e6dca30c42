"""What all figures share. They are plain dicts in Plotly's schema, which are quick to build."""

import html
from typing import Any

Json = dict[str, Any]

CLEAR = "rgba(0, 0, 0, 0)"


def plotly_text(text: str) -> str:
    """Plotly reads a subset of HTML in every text, and a notebook reads $…$ as mathematics."""
    return html.escape(text, quote=False).replace("$", "&#36;")
