"""Streamlit widgets, session state and background runs."""
