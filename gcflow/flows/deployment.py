"""What a deployment needs to know of a site. deployments/prefect.yaml calls this as a build step."""

import re
from pathlib import Path

from gcflow.errors import ConfigError
from gcflow.site.folder import Site


def site_settings(folder: str = "") -> dict[str, str]:
    """The path is made absolute, because a worker has another working directory."""
    if not folder or "{{" in folder:
        raise ConfigError("Set GCFLOW_SITE to the site's folder.")
    path = Path(folder).expanduser().resolve()
    config = Site.load(path).config
    name = re.sub(r"[^\w-]+", "-", path.name)
    return {"path": str(path), "name": name, "cron": config.schedule.cron, "timezone": config.timezone}
