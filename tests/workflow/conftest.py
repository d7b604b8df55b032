import shutil

import pytest

from grader.commands.handout import write_handout
from grader.spec.load import load_spec
from tests.workflow.course import spec_in


@pytest.fixture(scope="session")
def pristine_kit(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    write_handout(load_spec(spec_in(folder)), folder / "kit", install="simgrade-1.0-py3-none-any.whl")
    return folder / "kit"


@pytest.fixture
def kit(pristine_kit, tmp_path):
    """A student's copy of the kit, away from the instructor's files."""
    return shutil.copytree(pristine_kit, tmp_path / "kit")
