"""A page in Chromium, with no network."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
_FLAGS = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
_FLAGS += " disable-sync dump-dom window-size=1366,768 virtual-time-budget=600000"
_CATCH = """<script>const faults = [];
addEventListener("error", event => faults.push(event.message));
addEventListener("unhandledrejection", event => faults.push(`${event.reason}`));
</script>"""
_RUN = """<script>addEventListener("load", async () => {
    const result = await (async () => { %s })().catch(fault => faults.push(`${fault}`));
    document.title = JSON.stringify({ result, faults });
})</script>"""


def in_browser(page, script):
    """What the script returns once the page has loaded. No script may fail."""
    probed = page.with_name("probed.html")
    probed.write_text(
        page.read_text().replace("<body>", "<body>" + _CATCH).replace("</body>", _RUN % script + "</body>")
    )
    flags = _FLAGS.split() + ["no-sandbox"] * (os.geteuid() == 0) + [f"user-data-dir={page.parent / 'browser'}"]
    command = ["chromium", *(f"--{flag}" for flag in flags), probed.as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=180).stdout
    answer = json.loads(html.unescape(re.search("<title>(.*?)</title>", shown, re.DOTALL)[1]))
    assert not answer["faults"]
    return answer["result"]
