"""Volumes of airspace, and tracks cut against them."""
