"""Repeat the paper's study: a baseline, and each scenario at several seeds."""
