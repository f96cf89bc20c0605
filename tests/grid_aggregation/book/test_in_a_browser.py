"""Every page of the site, and the links of a notebook in JupyterLab, in the system's Chromium."""

import os
import shlex
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from grid_aggregation.book import runner, site
from grid_aggregation.inputs import paths

playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright: pip install playwright")
CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not CHROMIUM, reason="needs a browser: install chromium, and put it on the PATH"),
]

DESKTOP, PHONE = {"width": 1366, "height": 900}, {"width": 390, "height": 844}
# Each fault is a function in the page, which lists the offending elements.
FAULTS = {
    "an image is missing, or has no description": """() => [...document.querySelectorAll("article img")]
        .filter(image => !image.naturalWidth || !image.alt || image.alt.endsWith(".png"))
        .map(image => image.src)""",
    "a formula is not typeset": """() => [...document.querySelectorAll("article .math")]
        .filter(box => !box.querySelector("mjx-container") || box.querySelector("mjx-merror, [style*=red]"))
        .map(box => box.textContent)""",
    "a formula is left as source": r"""() => [...document.querySelectorAll("article :is(p, li, td)")]
        .filter(text => /\$[^$]+\$|\\[a-z]+\{/.test(text.innerText) && !text.querySelector("code"))
        .map(text => text.innerText)""",
    "a formula is cut off": """() => [...document.querySelectorAll("article div.math")]
        .filter(box => box.querySelector("mjx-math")?.offsetWidth > box.clientWidth + 1)
        .map(box => box.textContent)""",
    "the page scrolls sideways": """() => [document.documentElement, document.querySelector("article")]
        .filter(box => box && box.scrollWidth > box.clientWidth + 1)
        .map(box => `${box.tagName} by ${box.scrollWidth - box.clientWidth} px`)""",
}
# On a phone, a table may scroll within its own box.
WIDE_TABLES = """() => [...document.querySelectorAll("article table")]
    .filter(table => table.scrollWidth > table.parentElement.clientWidth + 1)
    .map(table => table.innerText.slice(0, 80))"""


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


def open_page(browser, file, screen):
    """The page with its formulas typeset, and a list that collects its script errors."""
    page, errors = browser.new_page(viewport=screen), []
    page.set_default_timeout(60_000)
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.goto(file.as_uri())
    page.evaluate("async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }")
    return page, errors


def layout_faults(page, screen):
    checks = FAULTS | ({"a table is too wide": WIDE_TABLES} if screen == DESKTOP else {})
    return {fault: found for fault, check in checks.items() if (found := page.evaluate(check))}


def menu_faults(page, screen):
    """Whether a reader can reach the book's contents and the page's own, and finds one search box."""
    faults = {}
    menus = {"primary": ".bd-docs-nav a", "secondary": ".bd-toc-nav a"}
    for menu, links in menus.items():
        link = page.locator(f":is(#pst-{menu}-sidebar, #pst-{menu}-sidebar-modal) {links}").first
        if menu == "secondary" and not link.count():
            continue  # a page without sections
        if screen == PHONE:
            page.locator(f".{menu}-toggle:visible").click()
        try:
            playwright.expect(link).to_be_visible(timeout=10_000)
        except AssertionError:
            faults[f"the {menu} menu does not show"] = True
        page.keyboard.press("Escape")
    if (boxes := page.locator(".search-button-field:visible").count()) > 1:
        faults["search boxes"] = boxes
    return faults


def test_every_page_reads_on_a_desktop_and_on_a_phone(browser, tmp_path):
    site.build(tmp_path)
    files = [file for file in sorted(tmp_path.rglob("*.html")) if "_static" not in file.parts]
    assert {notebook.stem for notebook in runner.notebooks()} < {file.stem for file in files}
    faults = {}
    for file in files:
        for screen in (DESKTOP, PHONE):
            page, errors = open_page(browser, file, screen)
            found = layout_faults(page, screen) | menu_faults(page, screen)
            if found or errors:
                faults[f"{file.relative_to(tmp_path)} at {screen['width']} px"] = found, errors
            page.close()
    assert not faults, "\n".join(f"{where}: {found}" for where, found in faults.items())


def test_the_checks_find_each_fault_of_a_broken_page(browser, tmp_path):
    file = tmp_path / "broken.html"
    file.write_text(
        '<article><img src="lost.png"><p>$x$</p><table><tr><td style="min-width: 2000px">wide</table>'
        '<div class="math"><mjx-math style="display: block; width: 2000px">x</mjx-math></div></article>'
    )
    page, _ = open_page(browser, file, DESKTOP)
    assert layout_faults(page, DESKTOP).keys() == {*FAULTS, "a table is too wide"}


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab that is started as `make lab` starts it, on a copy of the book."""
    book = tmp_path / "book"
    for folder in ("notebooks", "docs", ".jupyterlab"):
        shutil.copytree(paths.ROOT / folder, book / folder)
    recipe = (paths.ROOT / "Makefile").read_text().split("\nlab:")[1].splitlines()[1]
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = shlex.split(recipe.replace("$(BIN)", str(Path(sys.executable).parent)))
    command += ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    command += ["--IdentityProvider.token=test", "--LabApp.news_url=None"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    apart = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    with subprocess.Popen(command, cwd=book, env=os.environ | apart) as server:
        try:
            wait_for_port(port)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def wait_for_port(port):
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.2)
    raise TimeoutError("JupyterLab did not start.")


def test_in_jupyterlab_a_notebooks_link_opens_the_rendered_manual(browser, lab):
    page = browser.new_page(viewport=DESKTOP)
    page.set_default_timeout(120_000)
    page.goto(f"{lab}/lab/tree/notebooks/{runner.notebooks()[0].name}?token=test")
    page.locator(".jp-RenderedMarkdown a", has_text="glossary").first.click()
    playwright.expect(page.locator(".jp-MarkdownViewer h1")).to_contain_text("Glossary", timeout=120_000)
