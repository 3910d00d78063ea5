import byway
import pytest
from networks import on_the_map, town


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def graph():
    return on_the_map(town())


@pytest.fixture(scope="session")
def labels(graph, tmp_path_factory):
    return byway.build(graph, tmp_path_factory.mktemp("town") / "town.h5", weight="length")
