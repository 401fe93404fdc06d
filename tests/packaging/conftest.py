import pytest
from samples import ROOT


@pytest.fixture(autouse=True)
def packaging_scripts(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
