"""Send a message through Apprise. The URLs are secret: they are read here, and only their variables are ever named."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager

TIMEOUT_S = 60


def is_set(variable: str) -> bool:
    return bool(os.environ.get(variable, "").strip())


def send(variable: str, title: str, body: str) -> str | None:
    """Plain text to the URLs in an environment variable. Returns what went wrong, if anything did."""
    with _unlogged():
        try:
            return _send(os.environ[variable].strip(), title, body)
        except Exception as error:  # Its text may quote the URL.
            return f"Apprise failed with {type(error).__name__}"


def _send(urls: str, title: str, body: str) -> str | None:
    from apprise import Apprise, AppriseAsset, NotifyFormat, NotifyType, OverflowMode

    services = Apprise(asset=AppriseAsset(image_url_mask="", image_url_logo=""))
    understood = services.add(urls)
    for service in services:
        # A service that refuses a long digest tonight would refuse it every night.
        if service.overflow_mode == OverflowMode.UPSTREAM:
            service.overflow_mode = OverflowMode.SPLIT
    sent = services.notify(body, title, NotifyType.FAILURE, body_format=NotifyFormat.TEXT, timeout=TIMEOUT_S)
    if not understood:
        return "it holds a URL that Apprise does not understand"
    return None if sent else "the service did not answer, or refused the message"


@contextmanager
def _unlogged() -> Iterator[None]:
    """Apprise and the libraries below it log addresses, and a Telegram address holds the token."""
    before = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        yield
    finally:
        logging.disable(before)
