"""The command line. Commands import what they need when they run, so that the light ones start quickly."""

import logging
import os
import sys
import warnings

from gcflow.cli import dashboard, deciding, demo, exports, methods, processing, reading, reports, serve  # noqa: F401
from gcflow.cli.app import EXIT_FAILED, EXIT_SET_ASIDE, EXIT_USAGE, app, tell
from gcflow.errors import ConfigError, GcflowError, InputError


def main() -> None:
    debug = bool(os.environ.get("GCFLOW_DEBUG"))
    if not debug:
        warnings.simplefilter("ignore")
        logging.lastResort = logging.NullHandler()
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "100")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        app()
    except GcflowError as error:
        if debug:
            raise
        tell(str(error))
        sys.exit(
            EXIT_USAGE
            if isinstance(error, ConfigError)
            else EXIT_SET_ASIDE
            if isinstance(error, InputError)
            else EXIT_FAILED
        )
    except OSError as error:
        if debug:
            raise
        tell(f"gcflow could not finish: {error}")
        sys.exit(EXIT_FAILED)
    except Exception as error:
        if debug:
            raise
        tell(f"gcflow met a fault of its own ({type(error).__name__}: {error}). Set GCFLOW_DEBUG=1 for the traceback.")
        sys.exit(EXIT_FAILED)
