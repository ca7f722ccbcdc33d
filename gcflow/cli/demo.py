"""demo."""

from pathlib import Path
from typing import Annotated

import typer

import gcflow
from gcflow.cli.app import app, show, tell


@app.command()
def demo(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder, or an earlier demo.")]) -> None:
    """Write a simulated network of instruments, and process it."""
    from gcflow.audit.commands import command
    from gcflow.simulation.demo import write_demo

    tell(f"Writing a simulated network to {folder}")
    write_demo(folder)
    show(gcflow.run(folder, progress=tell))
    show(f"\nAll of this is simulated, and the failures are planted: {folder / 'README.txt'} lists them.")
    show(f"Open the dashboard with:\n  {command('dashboard', folder)}")
