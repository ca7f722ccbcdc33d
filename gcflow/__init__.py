"""Nightly processing for gas chromatographs."""
