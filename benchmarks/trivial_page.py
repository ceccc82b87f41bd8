"""The least that a Streamlit page can do: a slider, and ?charts= small charts that follow it."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

st.title("Baseline")
value = st.slider("a", -0.9, 10.0, 1.0, 0.1, key="a")
for index, column in enumerate(st.columns(int(st.query_params["charts"]))):
    heights = np.sin(np.arange(40) * value + index)
    column.plotly_chart(go.Figure(go.Bar(y=heights), {"height": 320}), key=f"chart{index}")
