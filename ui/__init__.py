"""The Streamlit viewer. Pages hold layout only, and get their numbers and charts ready made."""
