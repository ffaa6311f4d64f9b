"""Headless Chromium, with a page that fails its test on a script error or a request to another origin."""

from contextlib import contextmanager

from tests.support.programs import require_module, require_program

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def running_browser():
    require_module("playwright")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=require_program("chromium"), args=_QUIET)
        yield browser
        browser.close()


@contextmanager
def watched_page(browser, url, width=1280):
    faults = []

    def check_request(request):
        if not request.url.startswith((f"{url}/", f"blob:{url}/", "data:")):
            faults.append(f"requested {request.url}")

    def check_message(message):
        # The console also logs each refusal by the API, which tests provoke.
        refusal = "Failed to load resource" in message.text and "/v1/" in message.location["url"]
        if message.type == "error" and not refusal:
            faults.append(message.text)

    with browser.new_context(base_url=url, viewport={"width": width, "height": 860}) as context:
        page = context.new_page()
        page.set_default_timeout(60_000)
        page.on("request", check_request)
        page.on("console", check_message)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto("/")
        yield page
    assert faults == []
