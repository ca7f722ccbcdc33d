"""When a site's nightly run is due."""

from datetime import datetime, timedelta

from cronsim import CronSim

from gcflow.site.config import Config


def last_due(config: Config, now: datetime) -> datetime:
    start = now.astimezone(config.zone) + timedelta(seconds=1)
    return next(CronSim(config.schedule.cron, start, reverse=True))


def next_due(config: Config, now: datetime) -> datetime:
    return next(CronSim(config.schedule.cron, now.astimezone(config.zone)))
