"""The licences of what the self-contained application carries."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from bundle_contents import is_system_library

_TEXTS = Path(__file__).parent / "licences"
_NOTICE = re.compile(r"licen[cs]e|copying|notice|\.spdx$", re.IGNORECASE)
# Qt's wheels name their licence and do not include its text.
_QT = ("PySide6_Essentials", "shiboken6")
_HEADING = """\
SA Dispatch carries the components below. Each has a folder of its licence texts.

Qt, PySide6 and Shiboken6 are used unmodified under the GNU Lesser General Public License,
version 3. They are separate shared libraries under _internal/, which you may replace.

"""


def write_licences(folder: Path, modules: Iterable[str], libraries: Iterable[Path]) -> None:
    owners = metadata.packages_distributions()
    names = {name for module in modules for name in owners.get(module.partition(".")[0], [])}
    # PyInstaller's loader is part of both programs.
    names = (names | {"pyinstaller"}) - {"sadispatch"}
    components = {f"Python-{platform.python_version()}": _python_texts()}
    for package in map(metadata.distribution, names):
        components[f"{package.name}-{package.version}"] = _package_texts(package)
    for library in filter(is_system_library, libraries):
        components[library.name] = _system_texts(library)
    for component, texts in components.items():
        if not texts:
            sys.exit(f"No licence text was found for {component}, which the bundle carries.")
        for name, source in texts.items():
            target = folder / component / name
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
    listing = "".join(f"{component}\n" for component in sorted(components, key=str.lower))
    (folder / "README.txt").write_text(_HEADING + listing, encoding="utf-8")


def _python_texts() -> dict[str, Path]:
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    return {text.name: text for place in places for text in place.glob("LICENSE.txt")}


def _package_texts(package: metadata.Distribution) -> dict[str, Path]:
    texts = {
        "/".join(file.parts[1:]).removeprefix("licenses/"): Path(file.locate())
        for file in package.files or []
        if file.parts[0].endswith(".dist-info") and _NOTICE.search(str(file))
    }
    if package.name in _QT:
        texts |= {text.name: text for text in _TEXTS.iterdir()}
    return texts


def _system_texts(library: Path) -> dict[str, Path]:
    name = library.resolve().name
    if shutil.which("dpkg-query"):
        owner = _output("dpkg-query", "--search", f"*/{name}").partition(":")[0]
        return {text.name: text for text in Path("/usr/share/doc", owner).glob("copyright")}
    if shutil.which("rpm"):
        listed = _output("rpm", "--query", "--licensefiles", "--file", str(library))
        return {Path(line).name: Path(line) for line in listed.splitlines()}
    return {}


def _output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout
