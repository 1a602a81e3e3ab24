"""The viewer in a real Chromium that has no network."""

import os
import shutil
from contextlib import contextmanager

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", "--disable-component-update"]
# The emulated GPU is slow at all but WebGL, and a page that is mostly WebGL is slower without it.
_FOR_FLAT_PAGES = ["--disable-gpu-compositing", "--disable-gpu-rasterization"]


@contextmanager
def chromium(width=800, height=600, is_offline=True, is_flat=False, **options):
    from playwright.sync_api import expect, sync_playwright

    # The default of 5 s is too short for a busy machine.
    expect.set_options(timeout=60_000)
    with sync_playwright() as driver:
        is_root = getattr(os, "geteuid", lambda: 1)() == 0
        flags = _FLAGS + _FOR_FLAT_PAGES * is_flat
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=flags, chromium_sandbox=not is_root)
        yield browser.new_context(viewport={"width": width, "height": height}, offline=is_offline, **options)
        browser.close()


def opened(context, path, size=None):
    """The page once it is drawn. Its `problems` list the errors, and any request for another file."""
    page = context.new_page()
    if size:
        page.set_viewport_size({"width": size[0], "height": size[1]})
    page.problems = []
    page.on("pageerror", lambda error: page.problems.append(str(error)))
    page.on("console", lambda message: message.type == "error" and page.problems.append(message.text))
    page.on("request", lambda request: request.url == path.as_uri() or page.problems.append(request.url))
    page.goto(path.as_uri())
    page.locator("body:not([data-state=loading])").wait_for(timeout=120_000)
    return page
