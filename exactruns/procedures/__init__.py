"""The tests on data, and their results."""
