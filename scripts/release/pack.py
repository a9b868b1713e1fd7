"""Packs the artefacts of a release into a folder. Each platform's binary is compiled once, for its wheel."""

import argparse
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from project import PLATFORMS, ROOT, archive_name, binary_name


def only_member(wheel: zipfile.ZipFile, ending: str) -> bytes:
    names = [name for name in wheel.namelist() if name.endswith(ending)]
    if len(names) != 1:
        sys.exit(f"error: {wheel.filename} should have one {ending}, and has {len(names)}")
    return wheel.read(names[0])


def pack_binary(wheel_path: Path, target: str, out: Path) -> None:
    with zipfile.ZipFile(wheel_path) as wheel, tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, f"petrel-{target}")
        shutil.copytree(ROOT / "examples", folder / "examples")
        (folder / "LICENSES.txt").write_bytes(only_member(wheel, "/LICENSES.txt"))
        binary = folder / binary_name(target)
        binary.write_bytes(only_member(wheel, f".data/scripts/{binary.name}"))
        binary.chmod(0o755)
        kind = "zip" if archive_name(target).endswith(".zip") else "gztar"
        shutil.make_archive(str(out / folder.name), kind, scratch, folder.name, owner="root", group="root")


def pack_extensions(out: Path) -> None:
    def package(name: str, *flags: str) -> None:
        command = ["npm", "run", "--silent", "package", "--", *flags, "--out", str(out / f"petrel-{name}.vsix")]
        subprocess.run(command, cwd=ROOT / "editors/vscode", check=True)

    package("universal", "--universal")
    for platform in PLATFORMS:
        target = platform["target"]
        archive = out / archive_name(target)
        if not archive.exists():
            print(f"{archive.name} is not in {out}, so {platform['vscode']} gets no .vsix of its own")
            continue
        with tempfile.TemporaryDirectory() as scratch:
            shutil.unpack_archive(archive, scratch)
            server = Path(scratch, f"petrel-{target}", binary_name(target))
            package(platform["vscode"], "--target", target, "--server", str(server))


def pack_site(out: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(ROOT / "web/dist", Path(scratch, "petrel-site"))
        shutil.make_archive(str(out / "petrel-site"), "zip", scratch, "petrel-site")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "artefacts")
    commands = parser.add_subparsers(dest="command", required=True)
    binary = commands.add_parser("binary", help="an archive of a wheel's binary and notices, with the examples")
    binary.add_argument("wheel", type=Path)
    binary.add_argument("target")
    commands.add_parser("extensions", help="the universal .vsix, and one for each archive that is in the folder")
    commands.add_parser("site", help="an archive of web/dist")
    arguments = parser.parse_args()
    out = arguments.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    if arguments.command == "binary":
        pack_binary(arguments.wheel, arguments.target, out)
    elif arguments.command == "extensions":
        pack_extensions(out)
    else:
        pack_site(out)


if __name__ == "__main__":
    main()
