import pytest

from tests.support.browser import running_browser, watched_page


@pytest.fixture(scope="package")
def browser():
    with running_browser() as browser:
        yield browser


@pytest.fixture
def page(browser, service):
    with watched_page(browser, service.url) as page:
        yield page
