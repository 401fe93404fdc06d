"""The .deb: the bundle in /opt, with its commands, menu entry and file type in /usr."""

import shutil
import subprocess
from pathlib import Path

from bundle_contents import ROOT
from linked_libraries import debian_dependencies, needs_of

LINUX = ROOT / "packaging" / "linux"
ICON = ROOT / "resources" / "icons" / "sadispatch.svg"
SHARED_FILES = {
    "applications/sadispatch.desktop": LINUX / "sadispatch.desktop",
    "metainfo/local.sadispatch.SADispatch.metainfo.xml": LINUX / "sadispatch.metainfo.xml",
    "mime/packages/sadispatch.xml": LINUX / "sadispatch.mime.xml",
    "icons/hicolor/scalable/apps/sadispatch.svg": ICON,
}
# Qt loads D-Bus and fonts at run time, so the binaries need not name them.
_UNLINKED = ["libdbus-1-3", "fonts-dejavu-core | fonts-liberation | fonts-noto-core"]


def build_deb(bundle: Path, version: str, work: Path, output: Path) -> Path:
    tree = work / "deb"
    shutil.rmtree(tree, ignore_errors=True)
    _lay_out(bundle, tree)
    files = [path for path in tree.rglob("*") if not path.is_symlink()]
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    dependencies = dict.fromkeys([*debian_dependencies(needs_of(bundle)), *_UNLINKED])
    template = (LINUX / "control.in").read_text(encoding="utf-8")
    control = template.format(
        version=version,
        architecture=architecture,
        kibibytes=sum(path.stat().st_size for path in files) // 1024,
        dependencies=", ".join(dependencies),
    )
    (tree / "DEBIAN").mkdir()
    (tree / "DEBIAN" / "control").write_text(control, encoding="utf-8")
    package = output / f"sadispatch_{version}_{architecture}.deb"
    command = ["dpkg-deb", "--root-owner-group", "-Zxz", "-z2", "--build", str(tree), str(package)]
    subprocess.run(command, check=True)
    return package


def _lay_out(bundle: Path, tree: Path) -> None:
    shutil.copytree(bundle, tree / "opt" / "sadispatch", symlinks=True)
    copies = SHARED_FILES | {"doc/sadispatch/copyright": LINUX / "copyright"}
    for name, source in copies.items():
        target = tree / "usr" / "share" / name
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    (tree / "usr" / "bin").mkdir()
    for program in ("sadispatch", "sadispatch-gui"):
        (tree / "usr" / "bin" / program).symlink_to(f"/opt/sadispatch/{program}")
