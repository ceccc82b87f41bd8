"""The dashboard: ``streamlit run app.py``."""

from bhgof.dashboard import navigation

navigation.run()
