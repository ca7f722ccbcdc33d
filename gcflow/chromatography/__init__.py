"""Peaks and their identity, in pure NumPy."""
