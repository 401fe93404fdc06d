"""What the window remembers between launches."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QByteArray, QSettings

STATE_VARIABLE = "SADISPATCH_STATE_DIR"
MOST_RECENT = 8


def state_folder() -> Path:
    return Path(os.environ.get(STATE_VARIABLE) or platformdirs.user_state_path("sadispatch", False))


class Preferences:
    """A damaged or unwritable file only means that defaults are used."""

    def __init__(self) -> None:
        self._store = QSettings(str(state_folder() / "window.ini"), QSettings.Format.IniFormat)

    def flag(self, key: str, default: bool) -> bool:
        return self.text(key, str(default)).lower() == "true"

    def text(self, key: str, default: str = "") -> str:
        return str(self._store.value(key, default))

    def layout(self, key: str) -> QByteArray:
        value = self._store.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def remember(self, key: str, value: bool | str | QByteArray | list[str]) -> None:
        self._store.setValue(key, value)
        self._store.sync()

    def recent_files(self) -> list[Path]:
        self._store.sync()  # another window may have added to them
        value = self._store.value("recent")
        names = [value] if isinstance(value, str) else value if isinstance(value, list) else []
        return [Path(str(name)) for name in names if name]

    def note_recent(self, path: Path) -> None:
        others = [other for other in self.recent_files() if other != path]
        self.remember("recent", [str(each) for each in (path, *others)][:MOST_RECENT])
