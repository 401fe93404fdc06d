import os

from PySide6.QtCore import QObject, QThread
from soak import Soak


def test_random_use_raises_nothing_and_leaks_nothing(user, tmp_path):
    soak = Soak(user, tmp_path, seed=int(os.environ.get("SADISPATCH_SOAK_SEED", 1)))
    soak.act(100)
    soak.rest()
    objects = len(user.window.findChildren(QObject))
    soak.act(int(os.environ.get("SADISPATCH_SOAK", 500)))
    soak.rest()
    assert soak.results > 3, "the soak must get as far as results"
    assert not user.window.findChildren(QThread)
    assert len(user.window.findChildren(QObject)) <= objects + 20
