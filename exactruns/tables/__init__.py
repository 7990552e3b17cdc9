"""Regenerated tables, and the audit of printed ones."""
