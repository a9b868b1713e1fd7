"""Checks that all versions agree, with each other and with a tag, and prints the settings of the workflow's jobs."""

import argparse
import json
import re
import sys

from project import PLATFORMS, ROOT, VERSION, WORKSPACE


def versions() -> dict[str, str]:
    """Every version that is written out, by its place. The crates and the wheel take the workspace's."""
    extension, grammar = "editors/vscode/package.json", "grammar/tree-sitter-petri/tree-sitter.json"
    crates = {name: crate for name, crate in WORKSPACE["dependencies"].items() if name.startswith("petrel-")}
    return {
        "Cargo.toml": VERSION,
        **{f"{name} in Cargo.toml": crate["version"] for name, crate in crates.items()},
        extension: json.loads((ROOT / extension).read_bytes())["version"],
        grammar: json.loads((ROOT / grammar).read_bytes())["metadata"]["version"],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tag", nargs="?", help="such as v1.2.3; without it, the versions need only agree")
    tag = parser.parse_args().tag or f"v{VERSION}"
    # VS Code's Marketplace takes no version with a suffix such as -rc1.
    if not re.fullmatch(r"v\d+\.\d+\.\d+", tag):
        sys.exit(f"error: a release's tag is like v1.2.3, and {tag} is not")
    wrong = [f"error: {place} has {found}, not {tag[1:]}" for place, found in versions().items() if found != tag[1:]]
    if wrong:
        sys.exit("\n".join(wrong))
    print(f"rust={WORKSPACE['package']['rust-version']}")
    print(f"platforms={json.dumps(PLATFORMS)}")


if __name__ == "__main__":
    main()
