"""Headless Chromium and Firefox, behind a proxy on loopback that lets nothing through."""

import os
import shutil
import socketserver
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service as ChromeService
from selenium.webdriver.firefox.service import Service as FirefoxService


class Trap(socketserver.ThreadingTCPServer):
    """Notes the first line of each request."""

    daemon_threads = True

    def __init__(self) -> None:
        self.requests: list[str] = []
        super().__init__(("127.0.0.1", 0), socketserver.BaseRequestHandler)
        self.port: int = self.server_address[1]

    def finish_request(self, request: Any, _: Any) -> None:
        if line := request.makefile("rb").readline():
            self.requests.append(line.decode("latin1"))


@contextmanager
def trap() -> Iterator[Trap]:
    with Trap() as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def chromium(proxy: Trap | None = None, downloads: Path | None = None) -> Any:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    quiet = ["background-networking", "component-update", "sync", "quic", "gpu"]
    for flag in ["headless", "no-first-run", "window-size=1400,1000", *(f"disable-{name}" for name in quiet)]:
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    if proxy:
        options.add_argument(f"--proxy-server=127.0.0.1:{proxy.port}")
    if downloads:
        several = "profile.default_content_setting_values.automatic_downloads"
        options.add_experimental_option("prefs", {"download.default_directory": str(downloads), several: 1})
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return webdriver.Chrome(service=ChromeService(shutil.which("chromedriver")), options=options)


def firefox(proxy: Trap, downloads: Path) -> Any:
    options = webdriver.FirefoxOptions()
    options.binary_location = shutil.which("firefox-esr")
    options.add_argument("--headless")
    preferences = {"network.proxy.type": 1, "network.proxy.failover_direct": False, "network.proxy.allow_bypass": False}
    for name, value in {
        **preferences,
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
    }.items():
        options.set_preference(name, value)
    for scheme in ("http", "ssl"):
        options.set_preference(f"network.proxy.{scheme}", "127.0.0.1")
        options.set_preference(f"network.proxy.{scheme}_port", proxy.port)
    # Its driver would otherwise leave a log in the working folder.
    return webdriver.Firefox(service=FirefoxService(shutil.which("geckodriver"), log_path=os.devnull), options=options)
