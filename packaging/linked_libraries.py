"""What a Linux bundle needs from the machine, read from its binaries."""

import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from system_libraries import LIBRARIES

_GLIBC = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|util|pthread|resolv|mvec))\.so")
# These come with the libraries that the set-up installs, or serve only Wayland.
_DEBIAN_PACKAGES = {name: packages[0] for name, packages in LIBRARIES.items()} | {
    "libX11.so.6": "libx11-6",
    "libexpat.so.1": "libexpat1",
    "libfreetype.so.6": "libfreetype6",
    "libgcc_s.so.1": "libgcc-s1",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libstdc++.so.6": "libstdc++6",
    "libwayland-client.so.0": "libwayland-client0",
    "libwayland-cursor.so.0": "libwayland-cursor0",
    "libxcb.so.1": "libxcb1",
    "libz.so.1": "zlib1g",
    "libzstd.so.1": "libzstd1",
}


class Needs(NamedTuple):
    libraries: set[str]
    glibc: tuple[int, ...]


def needs_of(bundle: Path) -> Needs:
    files = [path for path in bundle.rglob("*") if path.is_file()]
    command = ["objdump", "--private-headers", *map(str, filter(_is_binary, files))]
    headers = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    linked = set(re.findall(r"^\s+NEEDED\s+(\S+)", headers, re.MULTILINE))
    versions = re.findall(r"\bGLIBC_(\d+)\.(\d+)", headers)
    newest = max(tuple(map(int, version)) for version in versions)
    return Needs(linked - {path.name for path in files}, newest)


def debian_dependencies(needs: Needs) -> list[str]:
    others = {name for name in needs.libraries if not _GLIBC.match(name)}
    if unknown := sorted(others - _DEBIAN_PACKAGES.keys()):
        sys.exit(f"The bundle links to {', '.join(unknown)}, for which no Debian package is known.")
    glibc = f"libc6 (>= {'.'.join(map(str, needs.glibc))})"
    return [glibc, *sorted({_DEBIAN_PACKAGES[name] for name in others})]


def _is_binary(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"
