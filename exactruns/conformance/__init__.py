"""Checks another implementation: ask, identify its convention, judge, report."""
