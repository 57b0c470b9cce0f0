"""A served logbook, and a finger on it in real Chromium. The screen is read from the frames that the page is sent."""

import json
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

import pyte
from playwright.sync_api import sync_playwright

from yard import needs


@contextmanager
def served(path, *options):
    """Yields the pairing link, and all that was printed up to it."""
    command = [sys.executable, "-m", "fieldlog", "serve", str(path), "--port", "0", *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            said = ""
            while not (link := re.search(r"https?://\S+", said)):
                said += (line := server.stdout.readline())
                assert line, said
            yield link[0], said
        finally:
            server.terminate()
            print(server.communicate(timeout=60)[0])


@contextmanager
def chromium():
    program = needs(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser
        browser.close()


class Tablet:
    def __init__(self, browser, link, width=800, height=1280):
        size = {"width": width, "height": height}
        self.page = browser.new_context(
            viewport=size, screen=size, has_touch=True, is_mobile=True, timezone_id="Asia/Tokyo"
        ).new_page()
        self.taps = 0  # but for the figures on the pad
        self.requests, self.errors, self.screen = [], [], pyte.Screen(80, 24)
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.downloads = []
        self.page.on("download", lambda download: self.downloads.append(download))
        self.page.on("websocket", self._watch)
        self.page.goto(link)

    def _watch(self, socket):
        self.requests.append(socket.url)
        query = parse_qs(urlsplit(socket.url).query)
        screen = self.screen = pyte.Screen(int(query["width"][0]), int(query["height"][0]))
        stream = pyte.ByteStream(screen)

        def sent(frame):
            if (message := json.loads(frame))[0] == "resize":
                screen.resize(message[1]["height"], message[1]["width"])

        socket.on("framereceived", lambda frame: isinstance(frame, bytes) and stream.feed(frame))
        socket.on("framesent", sent)

    def reload(self):
        self.screen = pyte.Screen(80, 24)
        self.page.reload()

    def _cells(self, y):
        return [self.screen.buffer[y][x].data for x in range(self.screen.columns)]

    @property
    def text(self):
        return "\n".join("".join(self._cells(y)) for y in range(self.screen.lines))

    def until(self, condition):
        deadline = time.monotonic() + 90
        while not (found := condition()):
            assert time.monotonic() < deadline, f"never came about; the screen shows\n{self.text}"
            self.page.wait_for_timeout(30)
        return found

    def sees(self, *texts):
        self.until(lambda: all(text in " ".join(self.text.split()) for text in texts))

    @property
    def line_height(self):
        return self.page.locator(".xterm-screen").bounding_box()["height"] / self.screen.lines

    def _find(self, pattern):
        for y in reversed(range(self.screen.lines)):
            cells = self._cells(y)
            if match := re.search(pattern, "".join(cells)):
                return [x for x, cell in enumerate(cells) for _char in cell][match.start(match.re.groups)], y
        return None

    def _point(self, pattern):
        """Where it is once it has stopped moving."""
        seen = []
        self.until(lambda: seen.append(self._find(pattern)) or (seen[-1] and seen[-4:] == seen[-1:] * 4))
        box = self.page.locator(".xterm-screen").bounding_box()
        x, y = seen[-1]
        return box["x"] + (x + 0.5) * box["width"] / self.screen.columns, box["y"] + (y + 0.5) * self.line_height

    def tap(self, text):
        """The lowest place that shows `text`."""
        self.page.touchscreen.tap(*self._point(re.escape(text)))
        self.taps += 1

    def choose(self, text):
        """A button that says just that."""
        self.page.touchscreen.tap(*self._point(rf"[│▊](?: {{2,}}| ?(?=\S+ ?[│▎]))({re.escape(text)}) *[│▎]"))
        self.taps += 1

    @property
    def has_keyboard(self):
        return self.page.locator("#terminal textarea").get_attribute("inputmode") == "text"

    def write(self, text, enter=True):
        """On the tablet's own keyboard, which must have come up by itself."""
        self.until(lambda: self.has_keyboard)
        self.page.keyboard.type(text + "\n" * enter)
        self.taps += enter

    def press(self, label):
        """A button of the page's own."""
        self.page.get_by_role("button", name=label, exact=True).tap()
        self.taps += 1

    def box(self, selector):
        self.until(lambda: "width" in (self.page.locator("#drawing").get_attribute("style") or ""))
        return self.page.locator(selector).bounding_box()

    def pinch(self, selector, factor):
        box, touch = self.box(selector), self.page.context.new_cdp_session(self.page)
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        for n in range(6):
            reach = 100 * (1 + (factor - 1) * n / 5)
            points = [{"x": x + side * reach, "y": y, "id": side + 1} for side in (-1, 1)]
            touch.send("Input.dispatchTouchEvent", {"type": "touchMove" if n else "touchStart", "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def download(self, last_tap=None):
        """The path of the next one."""
        if last_tap:
            self.tap(last_tap)
        self.until(lambda: self.downloads)
        return self.downloads.pop(0).path()

    def draw(self, selector, *points):
        """Points are shares of the element's width and height."""
        box, touch = self.page.locator(selector).bounding_box(), self.page.context.new_cdp_session(self.page)
        for n, (x, y) in enumerate(points):
            place = {"x": box["x"] + x * box["width"], "y": box["y"] + y * box["height"]}
            touch.send("Input.dispatchTouchEvent", {"type": "touchMove" if n else "touchStart", "touchPoints": [place]})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def tap_field(self, label):
        self.page.touchscreen.tap(*self._point(rf"{re.escape(label)}[^│┃]*[│┃](.)"))
        self.taps += 1

    def pad(self, *values, enter="Enter"):
        """Each value on the number pad, then its Enter."""
        for value in values:
            for digit in value:
                self.page.touchscreen.tap(*self._point(rf"│ {{2,}}({re.escape(digit)}) +│"))
            if enter:
                self.tap(enter)

    def swipe_up(self, text, pixels):
        x, y = self._point(re.escape(text))
        touch = self.page.context.new_cdp_session(self.page)
        for step, sort in enumerate(["touchStart", *["touchMove"] * 10, "touchEnd"]):
            points = [{"x": x, "y": y - pixels * step / 10}] if sort != "touchEnd" else []
            touch.send("Input.dispatchTouchEvent", {"type": sort, "touchPoints": points})

    def upload(self, button, path):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_text(button).first.tap()
        chooser.value.set_files(path)
