"""Headless Chromium, with a page that fails its test on a script error or a request to another origin,
and the steps that a user takes on it.
"""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.support.programs import require_program

WITHIN = "Conformal, and within the tolerance"
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def running_browser():
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=require_program("chromium"), args=_QUIET)
        yield browser
        browser.close()


@contextmanager
def watched_page(browser, url, width=1366):
    """`url` may end in a path prefix, which no request may then leave."""
    faults = []

    def check_request(request):
        if not request.url.startswith((f"{url}/", "blob:", "data:")):
            faults.append(f"requested {request.url}")

    def check_message(message):
        # The console also logs each refusal by the API, which tests provoke.
        refusal = "Failed to load resource" in message.text and "/v1/" in message.location["url"]
        if message.type == "error" and not refusal:
            faults.append(message.text)

    with browser.new_context(base_url=f"{url}/", viewport={"width": width, "height": 768}) as context:
        page = context.new_page()
        page.set_default_timeout(60_000)
        page.on("request", check_request)
        page.on("console", check_message)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto("./")
        yield page
    assert faults == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def field(page, name):
    return page.locator(f'#fit-form [name="{name}"]')


def pick(page, example):
    press(page, example)
    expect(page.locator("#source-name")).to_have_text(example)
    expect(page.locator("#preview-facts")).to_contain_text("size")


def give_files(page, texts):
    files = [
        {"name": name, "mimeType": "text/plain", "buffer": text.encode()} for name, text in texts.items()
    ]
    page.locator("#file").set_input_files(files)


def run(page, verdict=WITHIN):
    """Presses the main button, and returns the path of the job that it made."""
    page.locator("#submit").click()
    expect(page.locator("#job")).to_be_visible()
    expect(page.locator("#job-verdict")).to_contain_text(verdict)
    return "/v1" + page.url.partition("#")[2]


def expect_the_picture(page, width=1575):
    page.locator("#fit-picture").scroll_into_view_if_needed()
    expect(page.locator("img.plot")).to_have_js_property("naturalWidth", width)


def saved_by(page, button):
    with page.expect_download() as saved:
        button.click()
    return saved.value
