"""Exact numbers in, correctly rounded digits out, and the continuous tails."""
