"""The Chromium that is on PATH, kept from the network."""

import os
import shutil
from contextlib import contextmanager


@contextmanager
def chromium():
    # Only the `system` extra has Selenium, and every test module is imported without it.
    from selenium import webdriver

    browser, driver = shutil.which("chromium"), shutil.which("chromedriver")
    assert browser, "Install chromium: `make system-packages`."
    assert driver, "Install chromium-driver: `make system-packages`."
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    quiet = ("disable-background-networking", "disable-component-update", "disable-quic", "disable-sync")
    for flag in ("headless", "disable-gpu", "disable-dev-shm-usage", "no-first-run", *quiet):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    # Given a driver's path, Selenium looks for no other and downloads nothing.
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as running:
        yield running


def set_width(browser, pixels, height=900):
    metrics = {"width": pixels, "height": height, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
