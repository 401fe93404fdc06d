"""The system's name, source and currency."""

from PySide6.QtWidgets import QLineEdit, QWidget

from sadispatch_gui.model.fields import described
from sadispatch_gui.model.system import System
from sadispatch_gui.ui.dialogs.form import FormDialog


class PropertiesDialog(FormDialog[dict[str, str]]):
    def __init__(self, parent: QWidget, system: System) -> None:
        super().__init__(parent, "System Properties")
        self.fields = {
            key: QLineEdit(getattr(system, key)) for key in ("name", "source", "currency")
        }
        for key, field in self.fields.items():
            about = described(System)[key]
            field.setToolTip(about.meaning)
            field.setMinimumWidth(360)
            self.form.addRow(f"&{about.label}", field)

    def read(self) -> dict[str, str]:
        return {key: field.text() for key, field in self.fields.items() if field.isModified()}
