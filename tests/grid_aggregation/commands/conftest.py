import pytest

from tests.grid_aggregation.commands.small import Folder


@pytest.fixture
def folder(tmp_path, capsys):
    return Folder(tmp_path, capsys)
