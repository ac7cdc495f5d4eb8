"""The system's Chromium. A script error, a blocked resource or a 5xx fails the test."""

import os
import re
import shutil
from contextlib import contextmanager

import pytest

from tests.support.service import eventually

# The first has no toolbar or tabs to draw, and does the same work in half the time.
PROGRAMS = ["chromium-headless-shell", "chromium", "chromium-browser"]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
NO_GPU = "--disable-gpu"  # else it imitates one, at a high cost
TABLET = {"width": 768, "height": 1024}
# A preview shows a user's file, which may have any width.
_CLIPPED = """() => [document.documentElement, ...document.querySelectorAll('.scroll')]
    .filter(box => box.scrollWidth > box.clientWidth + 1 && !box.closest('.preview'))
    .map(box => box.innerText.slice(0, 80))"""
_cookies_after_login = {}


@contextmanager
def launched():
    from playwright.sync_api import expect, sync_playwright

    program = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, PROGRAMS)), None)
    assert program, "Chromium is missing: `make test` installs it, or set CHROMIUM to its path."
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=[*QUIET, NO_GPU])
        yield browser
        browser.close()


@pytest.fixture
def page(chromium):
    """With cookies and a cache of its own."""
    faults = []

    def note_console(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def note_response(response):
        if response.status >= 500 or response.status == 404:
            faults.append(f"{response.status} {response.url}")

    page = chromium.new_page(viewport={"width": 1360, "height": 900})
    page.set_default_timeout(60_000)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", note_console)
    page.on("response", note_response)
    yield page
    page.close()
    assert not faults


def assert_accessible(page):
    """axe finds nothing serious."""
    from axe_playwright_python.sync_playwright import Axe

    serious = {
        found["id"]: [node["html"] for node in found["nodes"]]
        for found in Axe().run(page).response["violations"]
        if found["impact"] in ("serious", "critical")
    }
    assert not serious, f"{page.url}: {serious}"


def clipped_parts(page):
    """The starts of whatever must be scrolled sideways, at the page's width or on a tablet."""
    usual, found = page.viewport_size, page.evaluate(_CLIPPED)
    page.set_viewport_size(TABLET)
    found += page.evaluate(_CLIPPED)
    page.set_viewport_size(usual)
    return found


def log_in(page, url, username, password):
    """By the form, or in the session that it gave before: a password is slow to check."""
    who, log_out = (url, username, password), page.get_by_role("button", name="Log out")
    page.context.clear_cookies()
    if who in _cookies_after_login:
        page.context.add_cookies(_cookies_after_login[who])
        page.goto(f"{url}/")
        if log_out.count():
            return
    page.goto(f"{url}/login/")
    page.get_by_label("User name").fill(username)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Log in").click()
    log_out.wait_for()
    _cookies_after_login[who] = page.context.cookies()


def wait_for_jobs(page):
    """A page that waits for a job reloads itself, which would swallow the next step."""
    # Asked as one question, since a page that is half read shows no progress yet.
    page.wait_for_function(
        "() => document.readyState !== 'loading' && !document.querySelector('progress')"
    )


def click(page, name):
    """Follow the link or press the button of exactly this name."""
    wait_for_jobs(page)
    exactly = {"name": name, "exact": True}
    page.get_by_role("link", **exactly).or_(page.get_by_role("button", **exactly)).first.click()
    page.wait_for_load_state()


def fill(page, values):
    """Fill fields by the start of their labels; an option is chosen by a part of its text."""
    for label, value in values.items():
        field = page.get_by_label(re.compile(f"^\\s*{re.escape(label)}")).first
        kind = field.evaluate("field => field.type")
        if kind == "select-one":
            field.select_option(
                field.locator("option", has_text=value).first.get_attribute("value")
            )
        elif kind in ("checkbox", "radio"):
            field.set_checked(value)
        elif kind == "file":
            field.set_input_files(value)
        else:
            field.fill(str(value))


def downloaded(page, link):
    """The bytes behind a link, fetched as the logged-in person."""
    reply = page.request.get(link.evaluate("link => link.href"))
    assert reply.ok
    return reply.body()


def shows_after_reloads(page, text):
    """For what a worker adds to a page that does not wait for it."""
    eventually(lambda: page.reload() and text in page.locator("main").inner_text())
