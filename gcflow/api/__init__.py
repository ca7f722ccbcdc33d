"""The operations behind the commands. `gcflow` re-exports the public ones."""
