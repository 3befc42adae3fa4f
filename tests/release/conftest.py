"""Every test here runs once for each released version."""

import pytest

from release.releases import RELEASES, NoHistory, obtain


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    try:
        return obtain(request.param)
    except NoHistory as reason:
        pytest.skip(str(reason))
