"""The dashboard: ``streamlit run app.py``.

Streamlit imports this file once, to start the server, and runs it for every page that it draws.
"""

import streamlit as st

if __name__ == "__main__":
    from bhgof.dashboard import navigation

    navigation.run()
else:
    from bhgof.dashboard.serving import server

    app = st.App(__file__, lifespan=server.lifespan, middleware=server.MIDDLEWARE)
