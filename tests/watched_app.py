"""The dashboard, with an address that counts the visitors' objects alive in the server."""

import gc
from pathlib import Path

import streamlit as st
from starlette.responses import JSONResponse
from starlette.routing import Route

from bhgof.dashboard.serving import server


async def alive(request):
    # It only looks: a collection here would do the server's job for it.
    gc.unfreeze()
    objects = gc.get_objects()
    tables = [one for one in objects if type(one).__name__ == "CountTable"]
    uploads = st.runtime.get_instance().uploaded_file_mgr.file_storage
    return JSONResponse(
        {
            "tables": sum("owls" in table.names for table in tables),
            "visits": sum(type(one).__name__ == "Visit" for one in objects),
            "uploads": sum(map(len, uploads.values())),
        }
    )


app = st.App(
    Path(__file__).parents[1] / "app.py",
    lifespan=server.lifespan,
    middleware=server.MIDDLEWARE,
    routes=[Route("/alive", alive)],
)
