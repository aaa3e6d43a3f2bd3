"""Doubts about what was read. A misread file seldom passes them."""
