import pytest

from tests.readers.cases import CASES, Reader


@pytest.fixture
def read(tmp_path):
    return Reader(tmp_path)


@pytest.fixture(params=CASES)
def case(request):
    return CASES[request.param]
