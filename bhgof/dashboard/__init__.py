"""Widgets and state for the pages. Only this package and the pages import Streamlit."""
