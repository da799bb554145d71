"""The Firefox that is on PATH. Debian has no driver for it, so Selenium's commands go straight to its Marionette."""

import json
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from harness.live import eventually

_COMMANDS = {
    "actions": "PerformActions",
    "clickElement": "ElementClick",
    "findElement": "FindElement",
    "get": "Navigate",
    "getCurrentUrl": "GetCurrentURL",
    "getElementText": "GetElementText",
    "goBack": "Back",
    "newSession": "NewSession",
    "refresh": "Refresh",
    "screenshot": "TakeScreenshot",
    "sendKeysToElement": "ElementSendKeys",
    "w3cExecuteScript": "ExecuteScript",
}


class _Marionette:
    """Each message is JSON, after its length and a colon."""

    def __init__(self, connection):
        self._stream = connection.makefile("rwb")
        self._receive()

    def _receive(self):
        length = b"".join(iter(lambda: self._stream.read(1) or b":", b":"))
        return json.loads(self._stream.read(int(length)))

    def execute(self, command, parameters):
        message = json.dumps([0, 1, f"WebDriver:{_COMMANDS[command]}", parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, result = self._receive()
        assert not error, error
        return result if isinstance(result, dict) and "value" in result else {"value": result}


@contextmanager
def firefox(downloads):
    from selenium import webdriver
    from selenium.webdriver.remote.file_detector import UselessFileDetector

    program = shutil.which("firefox-esr") or shutil.which("firefox")
    assert program, "Install firefox-esr: `make system-packages`."
    preferences = {
        "marionette.port": 0,
        "network.dns.disabled": True,
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
        "browser.download.alwaysOpenPanel": False,
    }
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items())
        Path(folder, "user.js").write_text("".join(lines))
        command = [program, "--headless", "--marionette", "--no-remote", "--profile", folder]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            try:
                named = Path(folder, "MarionetteActivePort")
                port = int(eventually(lambda: named.exists() and named.read_text(), 120))
                with socket.create_connection(("127.0.0.1", port), timeout=120) as connection:
                    here = {"options": webdriver.FirefoxOptions(), "file_detector": UselessFileDetector()}
                    yield webdriver.Remote(_Marionette(connection), **here)
            finally:
                process.terminate()
