"""What Streamlit runs on every visit and click."""

from ui.app import show_app

show_app()
