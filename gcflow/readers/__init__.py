"""Instrument exports."""
