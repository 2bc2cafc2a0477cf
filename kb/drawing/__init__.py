"""Schemes, solids, plots and animations. Nothing here knows Streamlit."""
