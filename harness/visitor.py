"""Uses the page as a person does: by what its buttons and labels say."""

import json
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl

from harness.browser import chromium, set_width
from harness.live import ROOT, eventually

_AXE = ROOT / "node_modules/axe-core/axe.min.js"
_FIND = """
const [selector, text] = arguments;
const name = (found) => (found.ariaLabel ?? (found.labels?.[0] ?? found).textContent).trim();
const seen = [...document.querySelectorAll(selector)].filter((found) => found.checkVisibility());
return seen.find((found) => name(found) === text) ?? seen.find((found) => name(found).startsWith(text));
"""
_DROP = """
const dataTransfer = new DataTransfer();
dataTransfer.items.add(new File([arguments[0]], arguments[2]));
return arguments[1].dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
"""
_PASTE = """
const clipboardData = new DataTransfer();
clipboardData.setData("text/plain", arguments[0]);
document.body.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
"""
_ROWS = """
const rows = [...document.querySelectorAll(arguments[0])];
return rows.map((row) => [...row.cells].map((cell) => cell.innerText.trim()));
"""
_SHOWN_THOUGH_HIDDEN = """
return [...document.querySelectorAll("[hidden]")].filter((found) => found.checkVisibility()).map(({id}) => id);
"""
_REPEATED_IDS = """
return [...document.querySelectorAll("[id]")].filter((at) => document.getElementById(at.id) !== at).map(({id}) => id);
"""
_IS_IDLE = "return document.getElementById('progress').hidden && !document.querySelector('[aria-busy=true]')"


class Visitor:
    def __init__(self, browser, downloads: Path):
        self.browser, self.downloads, self.url = browser, downloads, ""

    def open(self, url, width=1400):
        """Loads it afresh, even where only the part after the # is new."""
        self.browser.get("about:blank")
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", self._download_rule())
        self.cut_off(False)
        for log in ("browser", "performance"):
            self.browser.get_log(log)
        set_width(self.browser, width)
        self.url = url.partition("#")[0]
        self.browser.get(url)
        return self

    def _download_rule(self):
        return {"behavior": "allow", "downloadPath": str(self.downloads)}

    def reload(self):
        self.browser.refresh()
        self.settle()

    def back(self):
        self.browser.back()
        self.settle()

    def cut_off(self, is_cut=True):
        """From the API, as if the service were down. The page's own files still load."""
        self.browser.execute_cdp_cmd("Network.setBlockedURLs", {"urls": ["*/v1/*"] * is_cut})

    def script(self, source, *arguments):
        return self.browser.execute_script(source, *arguments)

    def find(self, selector, text=""):
        try:
            return eventually(lambda: self.script(_FIND, selector, text), 60)
        except TimeoutError:
            raise AssertionError(f"There is no {selector} named {text!r} in:\n{self.text()}") from None

    def has(self, selector, text=""):
        return bool(self.script(_FIND, selector, text))

    def can_see(self, found):
        """Without scrolling."""
        box = self.script("return arguments[0].getBoundingClientRect()", found)
        return box["top"] >= 0 and box["bottom"] <= self.script("return innerHeight")

    def text(self, selector="body"):
        return self.script("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def rows(self, selector):
        return self.script(_ROWS, selector)

    def printed(self):
        """The text that a print would have."""
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
        text = self.text()
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
        return text

    def sees(self, text, selector="body"):
        try:
            eventually(lambda: text in self.text(selector), 60)
        except TimeoutError:
            raise AssertionError(f"{text!r} is not in:\n{self.text()}") from None

    def settle(self):
        """Waits until the page has had nothing to wait for, for two looks running."""
        eventually(lambda: self.script(_IS_IDLE) and not time.sleep(0.1) and self.script(_IS_IDLE), 180)

    def press(self, text, settle=True, *, twice=False):
        found = self.find("button, a, summary, [type=checkbox]", text)
        self.script("arguments[0].scrollIntoView({block: 'center'})", found)
        if twice:
            from selenium.webdriver import ActionChains

            ActionChains(self.browser, duration=0).move_to_element(found).click().pause(0.2).click().perform()
        else:
            found.click()
        if settle:
            self.settle()

    def field(self, label):
        return self.find("input:not([type=range]), select, textarea", label)

    def value(self, label):
        return self.script("return arguments[0].value", self.field(label))

    def type(self, entries):
        for label, value in entries.items():
            field = self.field(label)
            # Control-A by itself, since Firefox holds Control down until the call ends.
            field.send_keys("\ue009a")
            field.send_keys(str(value) or "\ue003")

    def choose(self, label, option):
        named = "return [...arguments[0].options].find((each) => each.text.startsWith(arguments[1]))"
        self.script(named, self.field(label), option).click()
        self.settle()

    def upload(self, *paths, to="file-input"):
        self.browser.find_element("id", to).send_keys("\n".join(map(str, paths)))
        self.settle()

    def drop(self, text, name="dropped.csv", on="body"):
        assert not self.script(_DROP, text, self.find(on), name), "The browser would open the file in the page's place."
        self.settle()

    def paste(self, text):
        self.script(_PASTE, text)
        self.settle()

    def slide(self, name, value):
        move = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input', {bubbles: true}))"
        self.script(move, self.find(f"#slider-{name}"), value)

    def error_at(self, label):
        field = self.field(label)
        assert field.get_attribute("aria-invalid") == "true"
        return self.text(f"#{field.get_attribute('id')}-error")

    def download(self, text, **how):
        for old in self.downloads.iterdir():
            old.unlink()
        self.press(text, **how)
        endings = (".html", ".json", ".csv", ".xlsx")
        found = eventually(
            lambda: [at for at in self.downloads.iterdir() if at.suffix in endings and at.stat().st_size]
        )
        return found[0]

    def copied_link(self):
        permissions = {"permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]}
        self.browser.execute_cdp_cmd("Browser.grantPermissions", permissions)
        self.press("Copy the link", settle=False)
        self.sees("The link is copied")
        return self.script("return navigator.clipboard.readText()")

    def open_the_examples_study(self):
        """Mini's, by way of the example's close."""
        for text in ("Try the example", "See the answer", "Mini", "Open its study"):
            self.press(text)
        self.find("#slider-claim_cost")

    @property
    def address(self):
        return dict(parse_qsl(self.browser.current_url.partition("#")[2]))

    def complaints(self, *statuses):
        """Console errors and outside requests. Chromium logs every refusal by the API, so name those that are due."""
        due = [f"status of {status}" if isinstance(status, int) else status for status in statuses]
        logged = [entry for entry in self.browser.get_log("browser") if entry["level"] in ("SEVERE", "WARNING")]
        errors = [
            entry["message"]
            for entry in logged
            if entry["source"] != "network" or not any(text in entry["message"] for text in due)
        ]
        events = [json.loads(entry["message"])["message"] for entry in self.browser.get_log("performance")]
        asked = [
            event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"
        ]
        return errors + [url for url in asked if not url.startswith((self.url, "data:", "blob:"))]

    def barriers(self):
        """All that axe-core finds, a page wider than the screen, hidden parts that show, and repeated ids."""
        assert _AXE.exists(), "Install axe-core: `make lint-page`."
        if not self.script("return 'axe' in window"):
            self.browser.execute_cdp_cmd("Runtime.evaluate", {"expression": _AXE.read_text()})
        # Left to preload, it would fetch the style sheets itself.
        found = self.script("return axe.run({preload: false}).then((found) => found.violations)")
        is_too_wide = self.script("return document.documentElement.scrollWidth > innerWidth")
        barriers = [(each["id"], [node["target"] for node in each["nodes"]]) for each in found]
        return barriers + ["too wide"] * is_too_wide + self.script(_SHOWN_THOUGH_HIDDEN) + self.script(_REPEATED_IDS)


@contextmanager
def visiting(downloads):
    with chromium() as browser:
        yield Visitor(browser, downloads)
