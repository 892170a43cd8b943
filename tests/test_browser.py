"""The playground as a student meets it: in real JupyterLab, in a real browser."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.programs import find

playwright_api = pytest.importorskip("playwright.sync_api")
expect, sync_playwright = playwright_api.expect, playwright_api.sync_playwright
pytestmark = pytest.mark.slow

LESSON = Path(__file__).parents[1] / "notebooks" / "07_genetic_algorithm.ipynb"
PATIENCE = 300  # seconds; the whole lesson runs first, perhaps on a busy machine
OFFLINE_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
LAB_OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ServerApp.ip=127.0.0.1",
    "--ServerApp.port=0",  # any free one
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
LAB_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "extensionmanager-extension/plugin": {"enabled": False},
    "notebook-extension/tracker": {"windowingMode": "none"},  # draw cells that are out of sight
}
KERNEL_IS_IDLE = """() => {
    const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
    return kernel?.connectionStatus === "connected" && kernel.status === "idle";
}"""


@pytest.fixture
def page():
    chromium = find("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_CHROMIUM)
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        page.set_default_timeout(PATIENCE * 1000)
        yield page
        browser.close()


@pytest.fixture
def lesson_url(tmp_path):
    """A JupyterLab of our own, on a copy of the lesson and with none of the user's settings."""
    course, config, runtime = tmp_path / "course", tmp_path / "config", tmp_path / "runtime"
    course.mkdir()
    shutil.copy(LESSON, course)
    for name, values in LAB_SETTINGS.items():
        path = config / "lab" / "user-settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values), encoding="utf-8")
    token, log = secrets.token_hex(), tmp_path / "lab.log"
    environment = os.environ | {
        "JUPYTER_CONFIG_DIR": str(config),
        "JUPYTER_DATA_DIR": str(tmp_path / "data"),
        "JUPYTER_RUNTIME_DIR": str(runtime),
        "JUPYTER_TOKEN": token,
        "IPYTHONDIR": str(tmp_path / "ipython"),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    }
    command = [sys.executable, "-m", "jupyterlab", *LAB_OPTIONS]
    with log.open("wb") as out:
        lab = subprocess.Popen(command, cwd=course, env=environment, stdout=out, stderr=out)
    try:
        deadline = time.monotonic() + PATIENCE
        while "is running at" not in (said := log.read_text("utf-8", "replace")):
            assert lab.poll() is None and time.monotonic() < deadline, said
            time.sleep(0.1)
        (server,) = runtime.glob("jpserver-*.json")
        port = json.loads(server.read_text("utf-8"))["port"]
        yield f"http://127.0.0.1:{port}/lab/tree/{LESSON.name}?token={token}"
    finally:
        lab.terminate()  # it stops its kernel before it goes
        try:
            lab.wait(30)
        except subprocess.TimeoutExpired:
            lab.kill()
            lab.wait()


def test_moving_a_slider_of_the_playground_changes_its_picture(page, lesson_url, tmp_path):
    page.goto(lesson_url)
    page.wait_for_function(KERNEL_IS_IDLE)
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    playground = page.locator(".widget-vbox", has_text="show generation").first
    picture, runs = playground.locator("img"), playground.locator("tbody tr")

    def look():
        """The picture's pixels. Its address would change even if they did not."""
        picture.evaluate("image => image.decode()")
        return picture.evaluate(
            """image => {
                const canvas = document.createElement("canvas");
                [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight];
                canvas.getContext("2d").drawImage(image, 0, 0);
                return canvas.toDataURL();
            }"""
        )

    def nudge(label, key):
        before, address = look(), picture.get_attribute("src")
        slider = playground.locator(".widget-slider", has=page.get_by_text(label, exact=True))
        slider.locator(".noUi-handle").press(key)
        expect(picture).not_to_have_attribute("src", address, timeout=PATIENCE * 1000)
        assert look() != before, label

    look()
    earlier = runs.count()
    nudge("NG", "ArrowRight")
    expect(runs).to_have_count(earlier + 1)
    nudge("show generation", "ArrowLeft")
    nudge("show period", "ArrowRight")
    expect(runs).to_have_count(earlier + 1)
    playground.scroll_into_view_if_needed()
    page.screenshot(path=tmp_path / "playground.png")
