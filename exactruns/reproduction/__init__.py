"""Fixtures in, compared figures out."""
