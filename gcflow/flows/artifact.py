"""A run's summary as a Markdown artifact in Prefect."""

import re
import textwrap

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact

WRAPPER = textwrap.TextWrapper(80, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


def markdown(heading: str, text: str) -> str:
    """The text holds users' names and cells. In a fence that it cannot close, none of it is markup or a link."""
    if not text.strip():
        return f"## {heading}\n"
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    lines = (WRAPPER.fill(line) for line in text.strip().splitlines())
    return "\n".join([f"## {heading}", "", f"{fence}text", *lines, fence, ""])


def leave_artifact(flow: str, heading: str, text: str) -> None:
    """The run's outcome is settled by now, and a server that refuses this must not change it."""
    try:
        create_markdown_artifact(markdown(heading, text), key=f"gcflow-{flow}", description=heading)
    except Exception as error:
        get_run_logger().warning("The summary could not be left in Prefect (%s).", type(error).__name__)
