from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument

from sadispatch_gui.ui.dialogs.manual import PAGES, Manual


def test_f1_opens_the_manual_with_its_pictures_and_links(user):
    user.keys("F1")
    manual = user.window.findChild(Manual)
    assert manual.isVisible() and "Press F5" in manual.page.toPlainText()
    kind = QTextDocument.ResourceType.ImageResource.value
    assert manual.page.document().resource(kind, QUrl("images/result.png")).width() > 300
    manual.page.setSource(QUrl("importing.md"))
    assert manual.contents.currentItem().text() == "Importing"
    for row in range(len(PAGES)):
        manual.contents.setCurrentRow(row)
        assert manual.page.toPlainText().startswith(manual.contents.item(row).text())
