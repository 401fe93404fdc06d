"""Starting the application."""

import gc
import signal
import sys

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from sadispatch_gui.model.version import VERSION
from sadispatch_gui.ui import messages
from sadispatch_gui.ui.collector import Collector
from sadispatch_gui.ui.icons import application_icon
from sadispatch_gui.ui.main_window import MainWindow


def run(file: str | None = None) -> int:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("SA Dispatch")
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("sadispatch")
    application.setWindowIcon(application_icon())
    # Python would raise Ctrl+C inside some slot; ending at once leaves the recovery file instead.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Painting takes the GIL many times a frame, and waits this long each time a worker has it.
    sys.setswitchinterval(0.0002)
    sys.excepthook = messages.unexpected
    Collector(application)
    window = MainWindow()
    window.show()
    QTimer.singleShot(0, window, lambda: window.begin(file))
    code = application.exec()
    gc.freeze()  # spares the exit a last collection of everything
    return code
