"""Allocating a season's slots."""
