import http.client
import http.server
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from urllib.parse import urlsplit

import psutil
import pytest

import edgetrace as et

pytest.importorskip(
    "playwright", reason='the browser is driven by playwright: pip install ".[dev]"'
)
from playwright.sync_api import expect, sync_playwright

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
BROWSER = next(filter(None, map(shutil.which, BROWSERS)), None)
pytestmark = pytest.mark.skipif(BROWSER is None, reason=f"none of {BROWSERS} is on the PATH")

PATIENCE_MS = 120_000
DAYS = 6
SCENARIO = f"""
days = {DAYS}
population.size = 150
layers.contacts.contacts_per_day = 6
disease = {{ model = "sir", beta = 0.15, infectious_days = 6 }}
initial.infected = 12
testing = {{ symptomatic_probability = 0.8, seek_delay_days = 0.5 }}
tracing = {{ probability = 0.5, delay_days = 1 }}
quarantine.days = 14
"""
NOTE_EACH_DAY_SHOWN = """() => {
    const day = document.querySelector(".day .value");
    window.shown = new Set();
    const observer = new MutationObserver(() => shown.add(day.textContent));
    observer.observe(day, {subtree: true, characterData: true, childList: true});
}"""


@pytest.fixture
def scenario(tmp_path):
    (tmp_path / "town.toml").write_text(SCENARIO)
    return tmp_path / "town.toml"


@pytest.fixture
def script_host():
    """Stands in for the site from which Solara fetches any script that is not installed."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{host.server_port}/", asked
        host.shutdown()


@pytest.fixture
def command(scenario, script_host):
    words = ["dashboard", scenario, "--port", "0", "--no-browser", "--quiet"]
    with subprocess.Popen(
        [sys.executable, "-m", "edgetrace", *words],
        env=os.environ | {"SOLARA_ASSETS_CDN": script_host[0]},
        stderr=subprocess.PIPE,
        text=True,
        # A shell makes its background jobs ignore Ctrl+C, and they pass that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        yield process
        process.kill()


@pytest.fixture
def page():
    expect.set_options(timeout=PATIENCE_MS)
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=flags)
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.set_default_timeout(PATIENCE_MS)
        yield page
        browser.close()


def expect_the_numbers_of(page, simulation):
    expect(page.locator(".day .value")).to_have_text(f"Day {simulation.day}")
    for name in ("infections", "contacts_traced"):
        expect(page.locator(f".{name} .value")).to_have_text(f"{simulation.totals[name]:.0f}")
    expect(page.locator(".is-infected")).to_have_count(int(simulation.is_in("infected").sum()))


def status_for(address, host):
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request("GET", "/readyz", headers={"Host": host})
    return connection.getresponse().status


def test_a_visit_from_start_to_ctrl_c(command, page, scenario, script_host):
    said = command.stderr.readline()
    assert "Ctrl+C" in said, said + command.stderr.readline()
    address = re.search(r"http://[\d.]+:\d+", said)[0]
    (server,) = psutil.Process(command.pid).children()
    elsewhere = []
    page.route(
        lambda url: not url.startswith(address),
        lambda route: (elsewhere.append(route.request.url), route.abort()),
    )
    curve = page.locator(".curves #quarantined path")

    page.goto(address)
    native = et.simulate(scenario, quiet=True)
    expect_the_numbers_of(page, native)
    for _ in range(3):
        page.get_by_role("button", name="Step").click()
        expect_the_numbers_of(page, native.step())
    assert native.totals.contacts_traced > 10
    expect(page.locator(".lit-traced")).to_have_count(int(native.totals.contacts_traced))

    before = curve.get_attribute("d")
    page.locator(".delay [role=slider]").press("ArrowRight")
    slower = et.simulate(scenario, settings={"tracing.delay_days": 2}, quiet=True).step(3)
    assert slower.totals.contacts_traced != native.totals.contacts_traced
    expect(page.get_by_text("Delay: 2 days")).to_be_visible()
    expect(curve).not_to_have_attribute("d", before)
    expect_the_numbers_of(page, slower)

    page.get_by_role("button", name="Reset").click()
    expect(page.locator(".day .value")).to_have_text("Day 0")
    page.evaluate(NOTE_EACH_DAY_SHOWN)
    page.get_by_role("button", name="▶").click()
    expect_the_numbers_of(page, slower.run())
    assert page.evaluate("shown.size") >= DAYS / 2, "Play ran on without drawing the days"

    assert elsewhere == script_host[1] == []
    sockets = [each for each in server.net_connections() if each.status == psutil.CONN_LISTEN]
    assert [each.laddr.ip for each in sockets] == ["127.0.0.1"]
    assert (status_for(address, "localhost"), status_for(address, "town.invalid")) == (200, 400)

    command.send_signal(signal.SIGINT)
    assert (command.wait(), command.stderr.read()) == (0, "")
    assert not server.is_running()
