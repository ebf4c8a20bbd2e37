"""What Utilities/web built: the page as a user works it, and the module under Node."""

import base64
import io
import json
import os
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from metaimage import Array
from PIL import Image
from program import run
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

DIST = Path(os.environ.get("DESPECKLE_WEB", "")).absolute()
IS_BUILT = (DIST / "despeckle.html").exists()


def in_node(body: str, **arrays: Array) -> tuple[Any, Array]:
    """The body has `despeckler` and the arrays. It returns a value, and may `keep` bytes."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        lines = [
            'import { appendFileSync, readFileSync } from "node:fs";',
            f"import {{ load }} from {json.dumps((DIST / 'module/despeckle.js').as_uri())};",
            f"const despeckler = await load(readFileSync({json.dumps(str(DIST / 'module/despeckle.wasm'))}));",
            'const keep = (array) => appendFileSync("kept", new Uint8Array(array.buffer));',
        ]
        for key, array in arrays.items():
            array.tofile(folder / key)
            lines.append(
                f'const {key} = new {array.dtype.name.title()}Array(new Uint8Array(readFileSync("{key}")).buffer);'
            )
        (folder / "kept").touch()
        (folder / "run.mjs").write_text(
            "\n".join([*lines, f"console.log(JSON.stringify((() => {{ {body} }})() ?? null));"])
        )
        return json.loads(run("node", "run.mjs", cwd=folder).stdout), np.fromfile(folder / "kept", np.uint8)


@dataclass
class Page:
    browser: Any
    downloads: Path

    def __post_init__(self) -> None:
        self.browser.get((DIST / "despeckle.html").as_uri())
        self.wait()

    def find(self, selector: str) -> Any:
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def text(self, selector: str) -> str:
        return str(self.find(selector).get_attribute("textContent"))

    def wait(self) -> None:
        WebDriverWait(self.browser, 180, 0.02).until(lambda _: self.find("body[data-state=ready]"))

    def open(self, *paths: Path) -> None:
        self.browser.execute_script("delete document.body.dataset.state")
        self.find("#files").send_keys("\n".join(map(str, paths)))
        self.wait()

    def choose(self, name: str, value: str) -> None:
        Select(self.find(f"#{name}")).select_by_visible_text(value)
        self.wait()

    def shown(self, view: str) -> Array:
        url = self.browser.execute_script("return arguments[0].toDataURL()", self.find(f"#{view} canvas"))
        return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))).convert("RGB"), int)

    def saved(self, count: int = 1) -> list[Path]:
        self.wait()

        def finished(_: Any) -> list[Path] | None:
            paths = sorted(self.downloads.iterdir())
            are_whole = all(path.suffix in (".png", ".webm") and path.stat().st_size for path in paths)
            return paths if len(paths) == count and are_whole else None

        WebDriverWait(self.browser, 60, 0.05, [FileNotFoundError]).until(finished, self.text("#errors"))
        return list(finished(None) or [])

    def save(self) -> Path:
        for path in self.downloads.iterdir():
            path.unlink()
        self.find("#save").click()
        return self.saved()[0]
