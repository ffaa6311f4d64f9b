import pytest


@pytest.fixture
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["here", "on a service"])
def where(request):
    """The flags that say where to fit. Both places must behave alike."""
    return ["--workers", 1] if request.param == "here" else ["--url", request.getfixturevalue("service").url]
