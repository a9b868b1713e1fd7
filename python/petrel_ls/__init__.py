"""Finds the `petrel` binary that was installed with this package."""

import sys
from importlib.metadata import distributions
from pathlib import Path

__all__ = ["find_petrel_bin"]


def find_petrel_bin() -> str:
    """Gives the path of the binary, whether or not its folder is on `PATH`."""
    name = "petrel.exe" if sys.platform == "win32" else "petrel"
    packages = Path(__file__).parent.parent
    # `pip install --target` moves the scripts here after it has recorded them elsewhere.
    candidates = [packages / "bin" / name]
    for installed in distributions(name="petrel-ls", path=[str(packages)]):
        candidates += [packages / file for file in installed.files or [] if file.name == name]
    for candidate in candidates:
        if candidate.is_file():
            return str(candidate.resolve())
    raise FileNotFoundError(f"the package in {packages} has lost its binary, {name}; install it again")
