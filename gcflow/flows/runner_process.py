"""The child process of `gcflow serve` that registers a site's deployments and starts their runs, one at a time."""

import asyncio
import sys
from datetime import UTC, datetime
from pathlib import Path

from prefect import get_client
from prefect.client.orchestration import PrefectClient
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.deployments.runner import RunnerDeployment
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Crashed
from prefect.types.entrypoint import EntrypointType

from gcflow.flows.attempts import done_since
from gcflow.flows.nightly import nightly, reprocess
from gcflow.flows.schedule import last_due
from gcflow.flows.tether import announce
from gcflow.site.folder import load_config

CATCH_UP = "catch-up"
UNFINISHED = [StateType.SCHEDULED, StateType.PENDING, StateType.RUNNING, StateType.CANCELLING]


async def _clear_up(client: PrefectClient, site: Path, started: datetime) -> None:
    """Close what the last server left. Missed nights give way to one run, and a copy must not run its original."""

    def stands(run: FlowRun) -> bool:
        missed = (run.auto_scheduled or run.name == CATCH_UP) and (run.expected_start_time or started) <= started
        return run.state_type == StateType.SCHEDULED and run.parameters.get("site") == str(site) and not missed

    unfinished = FlowRunFilter.model_validate({"state": {"type": {"any_": UNFINISHED}}})
    while left := [run for run in await client.read_flow_runs(flow_run_filter=unfinished) if not stands(run)]:
        for run in left:
            if run.state_type == StateType.SCHEDULED:
                await client.delete_flow_run(run.id)
            else:
                await client.set_flow_run_state(run.id, Crashed(message="gcflow serve ended during it."), force=True)


async def serve_deployments(site: Path) -> None:
    config = load_config(site)
    runner = Runner("gcflow", limit=1, query_seconds=5, prefetch_seconds=0, pause_on_shutdown=False)
    schedules = {"nightly": Cron(config.schedule.cron, timezone=config.timezone)}
    ids = {}
    for name, flow in (("nightly", nightly), ("reprocess", reprocess)):
        deployment = RunnerDeployment.from_flow(
            flow,
            name,
            schedule=schedules.get(name),
            parameters={"site": str(site)},
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        ids[name] = await runner.aadd_deployment(deployment)
    async with get_client() as client:
        now = datetime.now(UTC)
        await _clear_up(client, site, now)
        if missed := not done_since(site, last_due(config, now)):
            await client.create_flow_run_from_deployment(ids["nightly"], name=CATCH_UP)
    announce("catching up" if missed else "up to date")
    await runner.start()


if __name__ == "__main__":
    asyncio.run(serve_deployments(Path(sys.argv[1])))
