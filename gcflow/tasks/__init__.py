"""Prefect tasks: one thin file per stage."""
