import pytest

from tests.support.browser import open_tab, running_browser, watching


@pytest.fixture(scope="package")
def browser():
    with running_browser() as browser:
        yield browser


@pytest.fixture(scope="package")
def tab(browser, service):
    """Shared, because a new one with an empty cache costs more than most tests."""
    with open_tab(browser, service.url) as tab:
        yield tab


@pytest.fixture
def page(tab, service):
    """The page, newly loaded."""
    with watching(tab, service.url):
        yield tab
