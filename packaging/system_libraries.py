"""The Linux libraries that Qt's wheel needs and does not bring, and how to get them."""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

# Each library's package on Debian and on Arch. The RPM tools take a library's own name.
LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
}
FONT = "a font"
VENV = "Python's venv module"
_INSTALLERS = {
    "apt-get": ["install", "-y", "--no-install-recommends"],
    "dnf": ["install", "-y"],
    "zypper": ["--non-interactive", "install"],
    "pacman": ["-S", "--needed", "--noconfirm"],
}
_FONTS = {
    "apt-get": "fonts-dejavu-core",
    "dnf": "dejavu-sans-fonts",
    "zypper": "dejavu-fonts",
    "pacman": "ttf-dejavu",
}


def missing_for_qt() -> list[str]:
    missing = [name for name in LIBRARIES if not _loads(name)]
    folders = (Path("/usr/share/fonts"), Path("/usr/local/share/fonts"))
    has_font = any(any(folder.rglob("*.[ot]t[fc]")) for folder in folders)
    return missing if has_font else [*missing, FONT]


def install_commands(missing: list[str], manager: str) -> list[list[str]]:
    packages = dict.fromkeys(_package(name, manager) for name in missing)
    refresh = [[manager, "update"]] if manager == "apt-get" else []
    return [*refresh, [manager, *_INSTALLERS[manager], *packages]]


def provide(missing: list[str]) -> bool:
    """Install as root, or else offer to. Returns whether everything is now there."""
    if not missing:
        return True
    _say(f"This machine lacks {', '.join(missing)}.")
    manager = next(filter(shutil.which, _INSTALLERS), None)
    if manager is None:
        _say("Install them with its package manager.")
        return False
    is_root = os.geteuid() == 0
    commands = [c if is_root else ["sudo", *c] for c in install_commands(missing, manager)]
    _say("This installs them:\n    " + " && ".join(map(shlex.join, commands)))
    if not (is_root or _agrees()):
        return False
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    # A refresh that fails for one source still leaves the install worth trying.
    codes = [subprocess.call(command, env=environment, stdout=sys.stderr) for command in commands]
    return codes[-1] == 0


def _package(name: str, manager: str) -> str:
    if name == FONT:
        return _FONTS[manager]
    if name == VENV:
        version = f"{sys.version_info.major}.{sys.version_info.minor}"
        return f"python{version}-venv" if manager == "apt-get" else "python3-pip"
    if manager in ("dnf", "zypper"):
        return f"{name}()(64bit)"
    return LIBRARIES[name][manager == "pacman"]


def _loads(name: str) -> bool:
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True


def _agrees() -> bool:
    if not (sys.stdin and sys.stdin.isatty() and shutil.which("sudo")):
        return False
    _say("Run it now? [y/N]")
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def _say(words: str) -> None:
    print(words, file=sys.stderr, flush=True)
