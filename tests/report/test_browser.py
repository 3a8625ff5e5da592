"""The report of the first example in a real browser."""

import json
import re
import shutil
import subprocess

import pytest

import enertypes

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")]

#: Added to a copy of the page, which itself allows no script.
MEASURE = """<script>
const within = (a, b) =>
  Math.max(b.left - a.left, a.right - b.right, b.top - a.top, a.bottom - b.bottom) < 12;
const box = element => element.getBoundingClientRect();
const charts = [...document.querySelectorAll(".chart svg")];
document.body.textContent = JSON.stringify({
  lead: document.querySelector(".lead").innerText,
  leadBottom: box(document.querySelector(".lead")).bottom,
  titles: charts.filter(svg => box(svg).height > 80).map(svg => svg.ariaLabel),
  outside: charts.filter(svg => ![...svg.children].every(shape => within(box(shape), box(svg))))
    .map(svg => svg.ariaLabel),
  scrolling: [...document.querySelectorAll("html, .table")].filter(e => e.scrollWidth > e.clientWidth).length,
  requests: performance.getEntriesByType("resource").length,
});
</script>"""


def browse(page, *options):
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += ["--disable-component-update", "--no-first-run", f"--user-data-dir={page.parent / 'profile'}"]
    command = [CHROMIUM, *flags, "--window-size=1100,800", *options, page.as_uri()]
    return subprocess.run(command, capture_output=True, check=True, timeout=120, encoding="utf-8").stdout


def test_the_report_shows_and_prints(tmp_path):
    enertypes.save(enertypes.run("example:nzeb"), tmp_path)
    page, copy = tmp_path / "report.html", tmp_path / "measured.html"
    text = re.sub("<meta http-equiv[^>]*>", "", page.read_text(encoding="utf-8"))
    copy.write_text(text.replace("</body>", MEASURE + "</body>"), encoding="utf-8")
    found = json.loads(re.search("<body>(.*)</body>", browse(copy, "--dump-dom"), re.DOTALL)[1])
    assert found["lead"].startswith("nzeb costs least") and found["leadBottom"] < 400
    assert {
        *("Global cost by group", "Cost-optimal plot", "Annuities", "Yearly emissions"),
        *("Electricity: monthly balance", "Electricity: a winter week", "Duration curve of the net export"),
    } <= set(found["titles"])
    assert (found["outside"], found["scrolling"], found["requests"]) == ([], 0, 0)

    browse(page, f"--print-to-pdf={tmp_path / 'report.pdf'}", "--no-pdf-header-footer")
    assert 4 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) <= 16
