"""A lab's folder: its configuration and its sheets."""
