"""Writes reports/ and docs/schemas/: python -m validation.reports"""
