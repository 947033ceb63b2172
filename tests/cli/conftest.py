import pytest

from support.cli import User
from support.studio import Studio


@pytest.fixture
def user(tmp_path):
    return User(tmp_path)


@pytest.fixture(scope="session")
def render(tmp_path_factory, plugin, display):
    studio = Studio(tmp_path_factory.mktemp("studio"), plugin, display)
    yield studio
    studio.close()
