"""Formulas, calibration models, budgets and control charts, in pure NumPy."""
