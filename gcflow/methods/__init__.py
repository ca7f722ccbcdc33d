"""The method files and their typed schema."""
