"""Commands to copy into a shell."""

import os
import shlex
import subprocess
from pathlib import Path


def command(verb: str, site: Path, *arguments: str, **options: str) -> str:
    """A gcflow command line, quoted for this system's shell. Empty options are left out."""
    place = f"./{site}" if str(site).startswith("-") else str(site)
    words = ["gcflow", verb, place]
    for name, value in options.items():
        if value:
            flag = "--" + name.rstrip("_").replace("_", "-")
            words += [f"{flag}={value}"] if value.startswith("-") else [flag, value]
    if any(argument.startswith("-") for argument in arguments):
        words += ["--", *arguments]
    else:
        words[3:3] = arguments
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
