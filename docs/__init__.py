"""The manual, installed as `sadispatch_gui.docs` so that Help needs no network."""
