"""The two extras in a data set's paths: patterns, and members of an archive."""

import glob
from pathlib import Path


def expanded(patterns: list[str]) -> list[Path]:
    """Paths, with each pattern such as day*.csv replaced by its files."""
    paths = []
    for pattern in patterns:
        matches = sorted(glob.glob(pattern)) if "*" in pattern and not Path(pattern).exists() else []
        paths += [Path(match) for match in matches or [pattern]]
    return list(dict.fromkeys(paths))


def on_disk(path: Path) -> tuple[Path, str | None]:
    """The file itself, and the member where the path leads into an archive, as in city.zip/trips.csv."""
    for parent in path.parents:
        if parent.suffix.lower() == ".zip" and parent.is_file():
            return parent, path.relative_to(parent).as_posix()
    return path, None
