"""Opens the program's pages in headless Chromium."""

import base64
import io

import numpy as np
from PIL import Image
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait

NAME = "=1+1,\"'$(touch ran)<img src=x onerror=document.title=1>{data}.dcm"
MAKER = "@</script><script>document.title=2</script>"


def wait_for(page, selector):
    WebDriverWait(page, 60, 0.02).until(lambda driver: driver.find_elements(By.CSS_SELECTOR, selector))


def load(browser, path):
    browser.get(path.as_uri())
    wait_for(browser, "body[data-ready]")
    return browser


def find(page, selector):
    return page.find_element(By.CSS_SELECTOR, selector)


def decoded(url):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))).convert("L"), int)


def shown(page, selector):
    return decoded(page.execute_script("return arguments[0].toDataURL()", find(page, selector)))
