"""The Windows icon and installer."""

import shutil
import subprocess
import sys
from pathlib import Path

from bundle_contents import ROOT
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer


def write_icon(path: Path) -> None:
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icons" / "sadispatch.svg")).render(painter)
    if not image.save(str(path)):
        sys.exit(f"Could not write {path}.")


def build_installer(version: str, output: Path) -> Path:
    script = ROOT / "packaging" / "windows" / "sadispatch.iss"
    if not (compiler := shutil.which("iscc")):
        sys.exit("The folder is built. For the installer, put Inno Setup's iscc on the PATH.")
    subprocess.run([compiler, f"/DVersion={version}", f"/O{output}", script], check=True)
    return output / f"sadispatch-{version}-setup.exe"
