"""Downloads that are made after the click, from the visit as it then is.

Streamlit's own button serves what was prepared when it was drawn. That misses a value typed just
before the click, and fails once the server has restarted.
"""

import mimetypes
import secrets
from pathlib import Path

import streamlit as st

from bhgof.dashboard import state

_SCRIPT = Path(__file__).with_name("download.js").read_text(encoding="utf-8")
_SAVE = st.components.v2.component("bhgof_download", js=_SCRIPT, isolate_styles=False)


def asked() -> set[str]:
    """The files that the visitor has clicked on and not yet received."""
    return state.kept("downloads", set)


def send(name: str, text: str) -> None:
    kind = mimetypes.guess_type(name)[0] or "text/plain"
    with st.container(key=f"unseen-{name}"):
        _SAVE(data={"ticket": secrets.token_hex(8), "name": name, "type": kind, "text": text})
