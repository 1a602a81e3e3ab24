"""A real studio in a process of its own, and a user at its page."""

import json
import os
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from PIL import Image, ImageDraw

from support import ROOT

# A flat of three rooms, as rectangles in metres, and the picture of it.
ROOMS = {"Living room": (0, 0, 5.2, 4.6), "Bedroom": (5.3, 0, 9, 2.9), "Bathroom": (5.3, 3, 9, 4.6)}
PIXELS, MARGIN = 90, 1.0


class Studio:
    def __init__(self, folder, *arguments):
        command = [sys.executable, "-m", "rlss_cli", "studio", *map(str, arguments), "--no-browser"]
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        self.process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        self.address = self.process.stdout.readline().strip()
        assert self.address.startswith("http://127.0.0.1:"), self.process.communicate()[1]
        self.revision = 0

    def fetch(self, path, body=None, headers=None, address=None):
        request = urllib.request.Request((address or self.address) + path, body, headers or {})
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
                return reply.status, reply.read(), reply.headers
        except urllib.error.HTTPError as error:
            with error:
                return error.code, error.read(), error.headers

    def answer(self, path, body=None):
        answer = json.loads(self.fetch(path, body)[1])
        self.revision = answer.get("state", {}).get("revision", self.revision)
        return answer

    def do(self, command, **arguments):
        return self.answer(
            "do", json.dumps({"command": command, "revision": self.revision, "arguments": arguments}).encode()
        )


@contextmanager
def running(folder, *arguments):
    """It is killed at the end, and must have printed no traceback."""
    studio = Studio(folder, *arguments)
    try:
        yield studio
    finally:
        studio.process.kill()
        errors = studio.process.communicate()[1]
    assert "Traceback" not in errors, errors


def agents_picture(path):
    def pixels(x0, z0, x1, z1):
        return [PIXELS * each for each in (x0 + MARGIN, 4.6 + MARGIN - z1, x1 + MARGIN, 4.6 + MARGIN - z0)]

    image = Image.new("RGB", (round(11 * PIXELS), round(6.6 * PIXELS)), "white")
    pen = ImageDraw.Draw(image)
    pen.rectangle(pixels(-0.2, -0.2, 9.2, 4.8), "#333")
    for name, box in ROOMS.items():
        pen.rectangle(corners := pixels(*box), "#f4ead8")
        pen.text(
            (corners[0] + 20, corners[1] + 20),
            f"{name}\n{box[2] - box[0]:.1f} x {box[3] - box[1]:.1f} m",
            "black",
            font_size=18,
        )
    image.save(path)


class User:
    """Points are in the plan's metres. With RLSS_SCREENSHOTS set to a folder, `look` saves a picture there."""

    def __init__(self, context, studio):
        self.page, self.problems = context.new_page(), []
        self.page.set_default_timeout(20_000)
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("console", lambda x: x.type == "error" and "400 (" not in x.text and self.problems.append(x.text))
        self.page.on("request", lambda x: x.url.startswith((studio.address, "blob:")) or self.problems.append(x.url))
        self.studio = studio
        self.page.goto(studio.address)
        self.page.locator("#step-1").wait_for()

    def pixel(self, x, z):
        script = (
            "([x, z]) => { const p = new DOMPoint(x, -z).matrixTransform(canvas.getScreenCTM()); return [p.x, p.y] }"
        )
        return self.page.evaluate(script, [x, z])

    def click(self, x, z):
        self.page.mouse.click(*self.pixel(x, z))

    def drag(self, start, end, is_dropped=True):
        self.page.mouse.move(*self.pixel(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(*end), steps=3)
        if is_dropped:
            self.page.mouse.up()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def type(self, label, text):
        box = self.page.get_by_label(label, exact=True)
        box.fill(text)
        box.press("Enter")

    @contextmanager
    def changing(self):
        """Wait until the page shows the state that the block leads to."""
        before = self.page.locator("body").get_attribute("data-revision")
        yield
        self.page.locator(f"body:not([data-revision='{before}'])").wait_for(state="attached")

    def state(self):
        return self.studio.answer("state")["state"]

    def look(self, name):
        if folder := os.environ.get("RLSS_SCREENSHOTS"):
            self.page.screenshot(path=Path(folder, f"{name}.png"))
