"""The manual's links."""

import re

import pytest
from program import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def targets_in(page):
    links = re.findall(r"\]\((?!https://)([^#)]*)#?([^)]*)\)", page.read_text())
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in links]


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, anchor in targets_in(page):
        assert target.exists()
        assert not anchor or anchor in anchors_in(target)


def test_the_readme_leads_to_every_page_and_a_page_to_every_picture():
    assert set(PAGES[1:]) <= {target for target, _ in targets_in(PAGES[0])}
    assert set((ROOT / "docs/images").iterdir()) <= {target for page in PAGES for target, _ in targets_in(page)}
