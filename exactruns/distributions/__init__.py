"""The null distributions, as counts of equally likely arrangements."""
