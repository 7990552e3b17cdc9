"""The full analysis of a series or of two samples, and its reports."""
