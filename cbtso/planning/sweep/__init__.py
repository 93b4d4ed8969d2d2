"""Sweeps: solve every combination of some values, and compare the results."""
