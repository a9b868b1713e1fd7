"""Tries artefacts as a user would, and checks that each has the licence notices of what is inside it.

A wheel or an archive must be for this machine. The archive of a platform must lie beside its .vsix.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import venv
import zipfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from project import PLATFORMS, ROOT, VERSION, archive_name, binary_name

PATIENCE_SECONDS = 300
# Each is the name of something that only this part of an artefact has.
IN_BINARY, IN_WASM, IN_EXTENSION, IN_SITE = "clap", "dlmalloc", "vscode-languageclient", "@codemirror/view"


class Flaw(Exception):
    """What is wrong with an artefact."""


def require(holds: object, flaw: str) -> None:
    if not holds:
        raise Flaw(flaw)


def run(*command: str | Path, status: int = 0, folder: Path | None = None) -> str:
    ran = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=PATIENCE_SECONDS)
    words = " ".join(map(str, command))
    require(ran.returncode == status, f"`{words}` exits with {ran.returncode}\n{ran.stdout}{ran.stderr}")
    return ran.stdout


def only(folder: Path, pattern: str) -> Path:
    found = list(folder.rglob(pattern))
    require(len(found) == 1, f"it should have one {pattern}, and has {len(found)}")
    return found[0]


def check_notices(folder: Path, *components: str) -> None:
    text = only(folder, "LICENSES.txt").read_text(encoding="utf-8")
    for name in ["std", "batsat", *components]:
        require(re.search(rf"^{re.escape(name)} .*\[\d+\]$", text, re.MULTILINE), f"its notices lack {name}")


def first_diagnostics(command: list[str | Path], document: Path) -> list[dict[str, Any]]:
    """What the language server first says of a file."""
    # VS Code writes a drive as `c%3A`.
    uri = re.sub(r"^file:///(\w):", lambda drive: f"file:///{drive[1].lower()}%3A", document.as_uri())
    opened = {"uri": uri, "languageId": "petri", "version": 1, "text": document.read_text(encoding="utf-8")}
    with subprocess.Popen([*command, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        assert server.stdin and server.stdout
        source, sink = server.stdout, server.stdin

        def send(**message: object) -> None:
            body = json.dumps({"jsonrpc": "2.0", **message}).encode()
            sink.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            sink.flush()

        def receive() -> Any:
            header = source.readline()
            require(header and source.readline() == b"\r\n", "the language server has stopped")
            return json.loads(source.read(int(header.split(b":")[1])))

        watchdog = threading.Timer(PATIENCE_SECONDS, server.kill)
        watchdog.start()
        try:
            send(id=1, method="initialize", params={"capabilities": {}})
            receive()
            send(method="initialized", params={})
            send(method="textDocument/didOpen", params={"textDocument": opened})
            while not (found := receive().get("params", {}).get("diagnostics")):
                pass
            return list(found)
        finally:
            watchdog.cancel()


def try_program(command: list[str | Path], scratch: Path) -> None:
    nets = scratch / "my nets"
    shutil.copytree(ROOT / "examples", nets, dirs_exist_ok=True)
    require(run(*command, "--version").split() == ["petrel", VERSION], f"its version is not {VERSION}")
    report = json.loads(run(*command, "check", "pool.petri", "--format", "json", folder=nets))
    require(report["verdicts"]["live"]["value"] is True, "it does not find the swimming pool live")
    run(*command, "check", "pool.petri", "--set", "cabins=5", status=1, folder=nets)

    # An import takes the way from a path, and from a URI, to the file beside it.
    importer = nets / "importer.petri"
    importer.write_text('import "pool.petri"\nplace p = cabins\ntrans t: p -> p\n', encoding="utf-8")
    run(*command, "check", importer)
    errors = [found["message"] for found in first_diagnostics(command, importer) if found["severity"] == 1]
    require(not errors, f"the language server finds errors: {errors}")

    if os.name == "nt":
        reports = run(*command, "check", "philo*.petri", "--format", "json", folder=nets).splitlines()
        require(len(reports) == len(list(nets.glob("philo*.petri"))), "it does not expand a pattern")


def try_wheel(wheel: Path, scratch: Path) -> None:
    home = scratch / "environment"
    venv.create(home, with_pip=True)
    scripts = home / ("Scripts" if os.name == "nt" else "bin")
    python = scripts / "python"
    run(python, "-m", "pip", "install", "--no-index", wheel)
    check_notices(only(home, "petrel_ls-*.dist-info"), IN_BINARY)
    try_program([scripts / "petrel"], scratch)
    try_program([python, "-m", "petrel_ls"], scratch)

    find = "import petrel_ls; print(petrel_ls.find_petrel_bin())"
    require(scripts.samefile(Path(run(python, "-c", find).strip()).parent), "find_petrel_bin misses the binary")
    apart = scratch / "apart"
    run(python, "-m", "pip", "install", "--no-index", "--target", apart, wheel)
    found = Path(run(python, "-c", find, folder=apart).strip())
    require(apart.samefile(found.parent.parent), "find_petrel_bin misses the binary after --target")


def try_archive(archive: Path, scratch: Path) -> None:
    shutil.unpack_archive(archive, scratch)
    check_notices(scratch, IN_BINARY)
    binary = only(scratch, "petrel.exe" if os.name == "nt" else "petrel")
    run(binary, "check", "examples/pool.petri", folder=binary.parent)
    try_program([binary], scratch)


def try_extension(vsix: Path, scratch: Path) -> None:
    """Its binary may be for another machine, so it is compared with the one that was tried there."""
    folder = scratch / "vsix"
    shutil.unpack_archive(vsix, folder, "zip")
    manifest = json.loads((folder / "extension/package.json").read_bytes())
    require(manifest["version"] == VERSION, f"its version is not {VERSION}")
    for entry in ["main", "browser"]:
        require((folder / "extension" / manifest.get(entry, "")).is_file(), f"it lacks its {entry} script")
    check_notices(folder, IN_WASM, IN_EXTENSION)
    run("node", ROOT / "scripts/release/try-wasm.mjs", only(folder, "*.wasm"))

    [identity] = ElementTree.parse(folder / "extension.vsixmanifest").iterfind(".//{*}Identity")
    platform = identity.get("TargetPlatform", "universal")
    require(vsix.name == f"petrel-{platform}.vsix", f"it is for {platform}")
    if platform == "universal":
        require(not (folder / "extension/server").exists(), "it holds a binary")
        return
    [target] = [known["target"] for known in PLATFORMS if known["vscode"] == platform]
    check_notices(folder, IN_BINARY)
    shutil.unpack_archive(vsix.with_name(archive_name(target)), scratch / "archive")
    name = binary_name(target)
    inside = only(folder / "extension/server", name).read_bytes()
    require(inside == only(scratch / "archive", name).read_bytes(), "its binary is not that of the archive")
    with zipfile.ZipFile(vsix) as packed:
        require(packed.getinfo(f"extension/server/{name}").external_attr >> 16 & 0o100, "its binary is not executable")


def try_site(archive: Path, scratch: Path) -> None:
    shutil.unpack_archive(archive, scratch)
    check_notices(scratch, IN_WASM, IN_SITE)
    run("node", ROOT / "scripts/release/try-site.mjs", scratch, "petrel-site")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("artefacts", nargs="+", type=Path)
    for path in parser.parse_args().artefacts:
        by_suffix = {".whl": try_wheel, ".vsix": try_extension}.get(path.suffix, try_archive)
        trial = try_site if path.name == "petrel-site.zip" else by_suffix
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            try:
                trial(path.resolve(), Path(scratch).resolve())
            except (Flaw, OSError, subprocess.TimeoutExpired) as flaw:
                sys.exit(f"error: {path.name}: {flaw}")
        print(f"{path.name} works")


if __name__ == "__main__":
    main()
