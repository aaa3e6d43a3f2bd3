"""Estimate the fuel that a track takes. Only importers and the example need it."""
