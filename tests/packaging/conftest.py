import sys

import pytest

from tests.packaging.helpers import output_of
from tests.reference import ROOT


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """Built by way of the source distribution, which must therefore be whole too."""
    folder = tmp_path_factory.mktemp("dist")
    output_of(sys.executable, "-m", "build", "--outdir", folder, ROOT, cwd=folder)
    [built] = folder.glob("*.whl")
    return built
