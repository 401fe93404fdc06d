"""Examples, icons and templates, installed as `sadispatch_gui.resources`."""
