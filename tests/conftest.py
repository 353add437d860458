import pytest


@pytest.fixture(params=["exact", "ga", "ps"])
def solver(request):
    return request.param
