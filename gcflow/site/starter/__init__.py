"""The commented site that `gcflow init` writes."""

from pathlib import Path

from gcflow.errors import ConfigError

FILES = ("gcflow.toml", "standards.csv", "events.csv")


def write_starter(folder: Path) -> None:
    """Nothing that exists is overwritten."""
    if (folder / FILES[0]).exists() or folder.is_file():
        raise ConfigError(f"{folder} is already {'a file' if folder.is_file() else 'a site'}. Choose another folder.")
    for name in ("inbox", "methods"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    for name in FILES:
        if not (folder / name).exists():
            (folder / name).write_bytes(Path(__file__).with_name(name).read_bytes())
