"""The Streamlit viewer. Pages hold layout only; their numbers and charts come from `analysis`."""
