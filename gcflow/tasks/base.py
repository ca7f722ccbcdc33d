"""Stages as Prefect tasks. Outside a flow, as in a dry run, they are plain calls."""

import errno
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import wraps
from typing import Any, Generic, ParamSpec, TypeVar

from prefect import Task, task
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from gcflow.errors import ConfigError
from gcflow.site.config import Processing

P = ParamSpec("P")
T = TypeVar("T")
R = TypeVar("R")
RETRY_DELAYS_S: list[float] = [2, 10]
LASTING = {errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EFBIG}


def _passing(_task: Any, _run: Any, state: Any) -> bool:
    """Input and output errors may pass; bad data and a full disk will not."""
    error = state.result(raise_on_failure=False)
    return isinstance(error, OSError) and error.errno not in LASTING


class _Box(Generic[T]):
    """Keeps Prefect from walking through whole tables in search of its own objects."""

    def __init__(self, value: T) -> None:
        self.value = value


def stage(function: Callable[P, R]) -> Callable[P, R]:
    """A task that runs in the flow's own process, on the run's draft."""

    @task(name=function.__name__, description=function.__doc__, cache_policy=NO_CACHE, persist_result=False)
    def as_task(call: _Box[Callable[[], R]]) -> _Box[R]:
        return _Box(call.value())

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        if FlowRunContext.get() is None:
            return function(*args, **kwargs)
        return as_task(_Box(lambda: function(*args, **kwargs))).value

    return call


def _work_on(function: _Box[Callable[[T], R]], share: _Box[T]) -> _Box[R]:
    return _Box(function.value(share.value))


def _runner(processing: Processing) -> TaskRunner[Any]:
    if processing.dask is None:
        return ThreadPoolTaskRunner(max_workers=processing.workers or os.cpu_count())
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError:
        raise ConfigError('processing.dask is set, but Dask is not installed. Install the extra "dask".') from None
    return DaskTaskRunner(address=processing.dask)


def fan_out(function: Callable[[T], R], shares: Sequence[T], processing: Processing) -> list[R]:
    """One task per share, on all cores or on a Dask cluster. `function` must be safe to repeat."""
    if FlowRunContext.get() is None or not shares:
        with ThreadPoolExecutor(processing.workers or os.cpu_count()) as pool:
            return list(pool.map(function, shares))
    shared: Task[..., _Box[R]] = Task(
        _work_on,
        name=function.__name__,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=len(RETRY_DELAYS_S),
        retry_delay_seconds=RETRY_DELAYS_S,
        retry_condition_fn=_passing,
    )
    with _runner(processing) as runner:
        futures = [runner.submit(shared, {"function": _Box(function), "share": _Box(share)}) for share in shares]
        return [future.result().value for future in futures]
