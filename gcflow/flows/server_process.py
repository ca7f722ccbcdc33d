"""Prefect's server on loopback, as a child process. With a port it is whole; without, temporary and on any port."""

import os
import socket
import sys

from gcflow.flows.tether import announce

HOSTS = ["127.0.0.1", "localhost"]


def main() -> None:
    temporary = len(sys.argv) == 1
    listener = socket.create_server((HOSTS[0], 0 if temporary else int(sys.argv[1])))
    origin = f"http://{HOSTS[0]}:{listener.getsockname()[1]}"
    announce(f"{origin}/api")
    # The API can start programs. By default it would let any page that is open in the user's browser do so.
    os.environ["PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS"] = origin

    import uvicorn
    from fastapi.middleware.trustedhost import TrustedHostMiddleware
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=temporary, final=True)
    app.add_middleware(TrustedHostMiddleware, allowed_hosts=HOSTS)
    uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=3)).run([listener])


if __name__ == "__main__":
    main()
