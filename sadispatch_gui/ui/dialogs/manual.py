"""The manual, read from the installed pages."""

from importlib.resources import files
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextFormat, QTextTable
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

FOLDER = Path(str(files("sadispatch_gui.docs")))
PAGES = (
    "first-dispatch",
    "window",
    "importing",
    "studies",
    "network",
    "schedules",
    "methods",
    "paper",
    "examples",
    "system-file",
    "command-line",
    "python",
    "limits",
    "benchmarks",
    "installing",
    "architecture",
)
PICTURE_WIDTH = 680


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures are scaled to fit, since Markdown cannot give them a width."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image, ratio = QImage(FOLDER / "images" / QUrl(name).fileName()), self.devicePixelRatioF()
        width = round(min(image.width(), PICTURE_WIDTH) * ratio)
        image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("SA Dispatch Manual")
        self.resize(1000, 660)
        self.contents, self.page = QListWidget(), _Browser()
        self.contents.setAccessibleName("Contents")
        self.contents.setFixedWidth(210)
        self.contents.setSpacing(2)
        for name in PAGES:
            first_line = (FOLDER / f"{name}.md").read_text("utf-8").partition("\n")[0]
            self.contents.addItem(first_line.removeprefix("# "))
        self.page.setAccessibleName("Page")
        self.page.document().setDocumentMargin(14)
        row = QHBoxLayout(self)
        row.addWidget(self.contents)
        row.addWidget(self.page)
        self.contents.currentRowChanged.connect(self._turn_to)
        self.page.sourceChanged.connect(self._follow)
        self.contents.setCurrentRow(0)

    def _turn_to(self, row: int) -> None:
        if Path(self.page.source().fileName()).stem != PAGES[row]:
            self.page.setSource(QUrl.fromLocalFile(FOLDER / f"{PAGES[row]}.md"))

    def _follow(self, source: QUrl) -> None:
        if (name := Path(source.fileName()).stem) in PAGES:
            self.contents.setCurrentRow(PAGES.index(name))
        _loosen(self.page.document())


def _loosen(document: QTextDocument) -> None:
    """Qt sets Markdown with no room around headings, code or table cells."""
    block = document.begin()
    while block.isValid():
        style = block.blockFormat()
        if style.headingLevel():
            style.setTopMargin(16)
            style.setBottomMargin(6)
        elif style.hasProperty(QTextFormat.Property.BlockCodeFence):
            style.setLeftMargin(20)
            style.setNonBreakableLines(False)
        QTextCursor(block).setBlockFormat(style)
        block = block.next()
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            table = frame.format()
            table.setCellPadding(4)
            table.setTopMargin(8)
            table.setBottomMargin(8)
            frame.setFormat(table)
