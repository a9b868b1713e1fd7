"""What the release scripts know of the project."""

import json
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORKSPACE = tomllib.loads((ROOT / "Cargo.toml").read_text(encoding="utf-8"))["workspace"]
VERSION: str = WORKSPACE["package"]["version"]
PLATFORMS: list[dict[str, str]] = json.loads((ROOT / "scripts/platforms.json").read_text(encoding="utf-8"))


def binary_name(target: str) -> str:
    return "petrel.exe" if "windows" in target else "petrel"


def archive_name(target: str) -> str:
    """It has no version, so that a link to the latest release's file stays good."""
    return f"petrel-{target}.zip" if "windows" in target else f"petrel-{target}.tar.gz"
