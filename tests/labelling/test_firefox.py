"""The main path in a real Firefox, against the real command."""

import json
import os
import shutil
import subprocess
import time

import pytest
from labelling.pages import PATIENCE_SECONDS

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
pytestmark = pytest.mark.skipif(not FIREFOX, reason="no firefox-esr or firefox on PATH")
marionette = pytest.importorskip("marionette_driver.marionette")
Keys = pytest.importorskip("marionette_driver.keys").Keys

PREFERENCES = {
    "marionette.port": 0,
    # With no name lookups, Firefox reaches none of its services.
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


class Tab:
    def __init__(self, driver):
        self.driver = driver

    def texts(self, selector):
        script = """return [...document.querySelectorAll(arguments[0])]
            .filter((node) => node.checkVisibility()).map((node) => node.textContent)"""
        return self.driver.execute_script(script, [selector])

    def expect(self, selector, *texts):
        wait_for(lambda: self.texts(selector) == list(texts))

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def drag(self, first, last):
        mouse = self.driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(0, 0, origin=self.find(first)).pointer_down()
        mouse.pointer_move(0, 0, origin=self.find(last)).pointer_up().perform()

    def press(self, *keys):
        """Press keys together."""
        keyboard = self.driver.actions.sequence("key", "keyboard")
        for key in keys:
            keyboard.key_down(key)
        for key in reversed(keys):
            keyboard.key_up(key)
        keyboard.perform()


@pytest.fixture
def tab(tmp_path):
    (profile := tmp_path / "firefox").mkdir()
    lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = [FIREFOX, "--headless", "--marionette", "--no-remote", "--profile", profile]
    # Firefox stops, and the test fails, rather than connect to another machine.
    env = os.environ | {"HOME": str(profile), "MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1"}
    with subprocess.Popen(command, env=env) as process:
        try:
            port = profile / "MarionetteActivePort"
            wait_for(lambda: process.poll() is not None or (port.exists() and port.read_text()))
            driver = marionette.Marionette("127.0.0.1", int(port.read_text()))
            driver.start_session()
            yield Tab(driver)
            driver.delete_session()
        finally:
            process.terminate()


def test_label_skip_undo_review_and_correct(server, tab):
    texts = [f"🎉 {name} sailed past New York today" for name in ("Al", "Bo", "Cy")]
    tab.driver.navigate(server.start(texts, "--labels", "CITY,WHEN"))
    (first,) = wait_for(lambda: tab.texts("#sentence"))
    tab.drag("[data-index='4']", "[data-index='5']")
    tab.find("#labels [data-label=CITY]").click()
    tab.expect("#sentence mark", "New York")
    tab.press(" ")
    tab.press(Keys.RETURN)
    tab.expect("#saved", "✓ Saved")
    assert server.labels() == {first: [("New York", "CITY")]}

    tab.press(Keys.SHIFT, ">")
    tab.expect("#skipped", "1")
    tab.press(Keys.CONTROL, "z")
    tab.expect("#skipped", "0")

    tab.find("#to-review").click()
    tab.find("[name=search]").send_keys(first.split()[1] + " sailed")
    tab.expect("#rows mark", "New York")
    tab.find("[name=search]").send_keys("?")
    tab.expect("#found", "No answers here.")
    tab.press(Keys.BACK_SPACE)
    tab.expect("#rows mark", "New York")
    tab.find("#rows button").click()
    tab.expect("#sentence", first)
    for key in Keys.ARROW_LEFT, "w", Keys.RETURN:
        tab.press(key)
    tab.expect("#rows mark", "New York", "today")
    server.kill()
    assert server.labels() == {first: [("New York", "CITY"), ("today", "WHEN")]}
