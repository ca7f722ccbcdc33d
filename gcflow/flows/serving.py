"""Keep a site's Prefect server, runner and dashboard up, until an exception such as Ctrl-C stops them all."""

import socket
import time
from contextlib import ExitStack, nullcontext
from datetime import UTC, datetime
from pathlib import Path
from typing import NoReturn

from gcflow.errors import ConfigError, GcflowError
from gcflow.flows.attempts import Say, describe
from gcflow.flows.children import Child
from gcflow.flows.digest import is_site, send_crash
from gcflow.flows.notifications import is_set
from gcflow.flows.schedule import next_due
from gcflow.flows.served import AlreadyServedError, advertised, only_server_of
from gcflow.flows.server import own_environment, own_server
from gcflow.flows.watch import Watch
from gcflow.site.config import Config
from gcflow.site.folder import Site
from gcflow.site.ledgers import read_ledgers
from gcflow.store.lock import work_folder

LOOPBACK = "127.0.0.1"


def serve(site: Path, dashboard_port: int, prefect_port: int, say: Say) -> NoReturn:
    """Port 0 is any free one. No night runs while this is down, so a failure to start or to stay up is notified."""
    try:
        with only_server_of(site) if is_site(site) else nullcontext():  # A folder that is no site gets no store.
            loaded = Site.load(site)
            read_ledgers(loaded)
            ports = _free_ports({"--port": dashboard_port, "--prefect-port": prefect_port})
            _keep_up(site.resolve(), loaded.config, ports["--port"], ports["--prefect-port"], say)
    except AlreadyServedError:
        raise
    except Exception as error:
        for fault in send_crash(
            site, f"gcflow serve has stopped, and no night runs until it is back: {describe(error)}"
        ):
            say(fault)
        raise


def _free_ports(wanted: dict[str, int]) -> dict[str, int]:
    found = {}
    with ExitStack() as stack:
        for option, port in wanted.items():
            try:
                found[option] = stack.enter_context(socket.create_server((LOOPBACK, port))).getsockname()[1]
            except OSError:
                raise ConfigError(f"Port {port} is in use or not allowed. Choose another with {option}.") from None
    return found


def _keep_up(site: Path, config: Config, dashboard_port: int, prefect_port: int, say: Say) -> NoReturn:
    work, dashboard_url = work_folder(site), f"http://{LOOPBACK}:{dashboard_port}"
    home, watch = work / "serve", Watch(site, config, say)
    environment = own_environment(home)

    def start_dashboard() -> Child:
        arguments = ["gcflow", "dashboard", str(site), "--port", str(dashboard_port)]
        return dashboards.enter_context(Child(arguments, environment, work / "dashboard.log", grace_s=5))

    say("Starting Prefect's server and the dashboard (up to a minute the first time)")
    with ExitStack() as stack:
        dashboards = stack.enter_context(ExitStack())
        dashboard = start_dashboard()
        server, api_url = stack.enter_context(own_server(home, prefect_port))
        _require(dashboard.comes_up(dashboard_url), "The dashboard did not start", dashboard)
        arguments, reporting = ["gcflow.flows.runner_process", str(site)], environment | {"PREFECT_API_URL": api_url}
        runner = stack.enter_context(Child(arguments, reporting, home / "runner.log", grace_s=45, announces=True))
        standing = runner.announcement()
        _require(bool(standing), "The deployments could not be registered", runner)
        stack.enter_context(advertised(site, api_url, dashboard_url))
        say(_greeting(config, dashboard_url, api_url, catching_up=standing == "catching up"))
        while True:
            time.sleep(1)
            _require(server.alive, "Prefect's server has ended", server)
            _require(runner.alive, "The process that starts the runs has ended", runner)
            if not dashboard.alive:
                say("The dashboard has ended. Starting it again.")
                dashboards.close()
                dashboard = start_dashboard()
                _require(dashboard.comes_up(dashboard_url), "The dashboard did not start again", dashboard)
            watch.look(datetime.now(UTC))


def _require(holds: bool, otherwise: str, child: Child) -> None:
    if not holds:
        raise GcflowError(f"{otherwise}. See {child.log}.")


def _greeting(config: Config, dashboard_url: str, api_url: str, *, catching_up: bool) -> str:
    following = next_due(config, datetime.now(UTC))
    lines = [
        f"Dashboard  {dashboard_url}",
        f"Prefect    {api_url.removesuffix('/api')}",
        f"Schedule   {config.schedule.cron} in {config.timezone}; next at {following:%Y-%m-%d %H:%M}",
    ]
    variables = config.notifications.url_variables
    if not variables:
        lines.append("No one is notified of failures: gcflow.toml has no [notifications].")
    lines += [f"No one is notified through {name}: it is not set." for name in variables if not is_set(name)]
    if catching_up:
        lines.append("No run has finished since the last was due: catching up now.")
    return "\n".join([*lines, "Stop with Ctrl-C."])
