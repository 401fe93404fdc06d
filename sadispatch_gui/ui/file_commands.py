"""New, Open and Save, none of which may lose work."""

from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from sadispatch_gui.files import system_file
from sadispatch_gui.files.examples import example_names, load_example
from sadispatch_gui.model import validation
from sadispatch_gui.model.errors import InputError
from sadispatch_gui.model.system import Generator, System
from sadispatch_gui.ui import file_dialogs, messages
from sadispatch_gui.ui.actions import Actions
from sadispatch_gui.ui.dialogs.properties import PropertiesDialog
from sadispatch_gui.ui.document import Document
from sadispatch_gui.ui.fields import commit_pending_edit

SYSTEM_FILTER = "System files (*.edsys *.json)"


class FileCommands(QObject):
    def __init__(self, window: QWidget, document: Document, actions: Actions) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        actions.on(new=self.new, open=self.ask_open, save=self.save, save_as=self.save_as)
        actions.on(properties=self.edit_properties)
        self._examples: QMenu = actions.submenus["examples"]
        self._examples.aboutToShow.connect(self._list_examples)

    def new(self) -> None:
        if self.may_discard():
            self._document.open(System(generators=(Generator("G1"),)))

    def open_example(self, name: str) -> None:
        if self.may_discard():
            self._document.open(load_example(name))

    def ask_open(self) -> None:
        if path := file_dialogs.ask_open(self._window, "Open", SYSTEM_FILTER):
            self.open(path)

    def open(self, path: Path) -> None:
        """The open document is untouched unless the new one is read and wanted."""
        try:
            system = system_file.load(path, draft=True)
        except InputError as error:
            messages.tell(self._window, f"{path.name} could not be opened.", str(error))
            return
        if self._wanted_despite_faults(system, path) and self.may_discard():
            self._document.open(system, path.absolute())

    def save(self) -> bool:
        return self._write(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        document = self._document
        stem = document.path.stem if document.path else file_dialogs.file_stem(document.title)
        kinds = {system_file.SUFFIX: "System file"}
        path = file_dialogs.ask_save(self._window, "Save As", stem, kinds)
        return path is not None and self._write(path)

    def may_discard(self) -> bool:
        commit_pending_edit()
        if not self._document.modified:
            return True
        question = f"Save the changes to {self._document.title}?"
        choice = messages.ask(self._window, question, "", ["&Save", "&Discard", messages.CANCEL])
        return self.save() if choice == "&Save" else choice == "&Discard"

    def edit_properties(self) -> None:
        if values := PropertiesDialog(self._window, self._document.system).answer():
            self._document.set_fields("Edit Properties", **values)

    def _write(self, path: Path) -> bool:
        try:
            system_file.save(self._document.system, path)
        except InputError as error:
            messages.tell(self._window, "The system was not saved.", str(error))
            return False
        self._document.mark_saved(path)
        return True

    def _wanted_despite_faults(self, system: System, path: Path) -> bool:
        try:
            validation.refuse((p for p in validation.problems(system) if not p.missing), system)
        except InputError as error:
            headline, choices = (
                f"{path.name} cannot run as it is.",
                ["Open to Mend", messages.CANCEL],
            )
            return messages.ask(self._window, headline, str(error), choices) == choices[0]
        return True

    def _list_examples(self) -> None:
        for name in example_names() if self._examples.isEmpty() else ():
            action = self._examples.addAction(f"{load_example(name).name}\t{name}")
            action.triggered.connect(lambda _=False, name=name: self.open_example(name))
