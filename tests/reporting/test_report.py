"""Builds the report from the published outputs, and opens it as a reader would."""

import json
import re
import shutil
import subprocess
from html import unescape
from urllib.parse import unquote

import pandas as pd
import pytest

from repro.errors import ReproError
from repro.files import write_atomically
from repro.pipeline.plan import find_job
from repro.pipeline.study import study_names
from repro.reporting import catalogue
from support import ROOT, published

PAPERS = {  # the numbers of each paper's figures and tables, less those that only list notation
    "robust_trigen": ("", range(1, 10), range(1, 3)),
    "kl_chp": ("", range(1, 7), [2]),
    "igdt_chp": ("", range(1, 16), range(1, 7)),
    "benders_cchp": ("2_", range(1, 15), range(3, 7)),
    "chance_microgrid": ("3_", range(1, 9), range(3, 8)),
}
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
PROBE = """<script>
const faults = [];
addEventListener("error", event => faults.push(event.message || event.target.src || event.target.href), true);
addEventListener("securitypolicyviolation", event => faults.push("outside request: " + event.blockedURI));
addEventListener("load", () => {
  for (const image of document.images) if (!image.naturalWidth) faults.push(image.src);
  for (const each of document.querySelectorAll("math")) if (!each.getBoundingClientRect().width) faults.push("math");
  document.body.textContent = "FAULTS" + JSON.stringify(faults);
});
</script><meta http-equiv="Content-Security-Policy" content="default-src file: data: 'unsafe-inline'">"""
WIDTHS = [390, 768, 1024, 1366, 1440, 1920]
FRAME = """<body><iframe style="border: 0; height: 800px"></iframe><script>
(async (frame = document.querySelector("iframe"), faults = []) => {
  for (const page of %s) {
    await new Promise(loaded => { frame.onload = loaded; frame.src = page; });
    for (const width of %s) {
      frame.style.width = width + "px";
      const shown = frame.contentDocument.documentElement;
      if (frame.offsetWidth && shown.scrollWidth > shown.clientWidth) faults.push(`${page.split("/").pop()} ${width}`);
    }
  }
  document.body.textContent = "FAULTS" + JSON.stringify(faults);
})();
</script>"""


@pytest.fixture(scope="module")
def files():
    return {place: path.read_bytes() for place, path in find_job("report", "site", "full")._sources().items()}


@pytest.fixture(scope="module")
def report(files, tmp_path_factory):
    from repro.reporting.book import build_book

    folder = tmp_path_factory.mktemp("report")
    write_atomically({folder / path: content for path, content in build_book(files, study_names()).items()})
    return folder


def test_the_catalogue_is_the_papers_lists(files):
    listed = {
        (study, name) for study, about in catalogue.read_abouts(files, study_names()).items() for name in about.exhibits
    }
    wanted = {
        (study, f"{kind}_{chapter}{number}")
        for study, (chapter, *numbers) in PAPERS.items()
        for kind, of_kind in zip(("fig", "table"), numbers, strict=True)
        for number in of_kind
    }
    assert listed == wanted
    assert len(wanted) == 70


def test_a_missing_exhibit_fails(files):
    lacking = {place: content for place, content in files.items() if place != "figures/igdt_chp/fig_9.png"}
    with pytest.raises(ReproError, match=r"figures/igdt_chp/fig_9\.png was not made"):
        catalogue.exhibits_page(lacking, catalogue.read_abouts(files, study_names()))


def test_every_link_leads_somewhere_and_nothing_is_fetched_from_outside(report):
    for page in report.rglob("*.html"):
        text = page.read_text()
        for tag, target in re.findall(r'<(\w+)[^<>]* (?:href|src)="([^"]*)"', text):
            path, _, anchor = unquote(unescape(target)).partition("#")
            if re.match(r"\w+:|//", path):
                assert tag == "a" or path.startswith("data:"), (page, target)
            else:
                linked = page.parent / path.partition("?")[0] if path else page
                assert linked.is_file(), (page, target)
                assert not anchor or f'id="{anchor}"' in linked.read_text(), (page, target)
        assert str(ROOT) not in text


def test_the_pages_hold_the_exhibits_the_corrections_and_rendered_maths(report):
    exhibits = (report / "exhibits.html").read_text()
    assert [exhibits.count(each) for each in ("Rerun it with", "fingerprint", "<h3>")] == [70] * 3
    assert exhibits.count("<table") + exhibits.count('<img alt="Figure') == 70
    assert "3,457.1" in exhibits.partition('id="benders-cchp-table-2-6"')[2].partition("</table>")[0]
    assert (report / "corrections.html").read_text().count("where we depart from the paper") == 6
    for study in study_names():
        page = (report / "notebooks" / "executed" / f"{study}.html").read_text()
        formulas = "".join(re.findall(r"<math.*?</math>", page, re.DOTALL))
        assert formulas
        assert "\\" not in formulas
        assert "$$" not in page


def test_every_contradicted_finding_has_its_proof_on_the_page_of_corrections(report):
    def letters(text):
        return re.sub(r"\W", "", text.replace("$", "USD"))

    page = letters(unescape(re.sub(r"<[^>]*>", "", (report / "corrections.html").read_text())))
    wrong = pd.concat(published(study, "findings") for study in study_names()).query("verdict == 'contradicted'")
    assert set(wrong["severity"]) == {"error", "slip"}
    assert [text for text in wrong[["proof", "effect", "copy"]].to_numpy().ravel() if letters(text) not in page] == []
    assert (report / "claims.html").read_text().count("#proof-of-") == len(wrong)


def in_chromium(address, profile):
    """Return a page as it stands once its scripts have run."""
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    flags += ["--allow-file-access-from-files", "--virtual-time-budget=20000", f"--user-data-dir={profile}"]
    return subprocess.run([CHROMIUM, *flags, "--dump-dom", address], capture_output=True, text=True, timeout=120).stdout


def faults_in_chromium(page, profile):
    probed = page.with_suffix(".probe.html")
    probed.write_text(page.read_text().replace("<head>", "<head>" + PROBE, 1))
    dom = in_chromium(probed.as_uri(), profile)
    probed.unlink()
    return json.loads(re.search(r"FAULTS(\[.*?\])", dom)[1])


@pytest.mark.end_to_end
@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_no_page_is_wider_than_a_phone_or_a_laptop(report, tmp_path):
    (wide := tmp_path / "wide.html").write_text('<div style="width: 2500px">Too wide</div>')
    pages = [page.as_uri() for page in [wide, *report.rglob("*.html")]]
    (frame := tmp_path / "frame.html").write_text(FRAME % (json.dumps(pages), json.dumps(WIDTHS)))
    faults = json.loads(re.search(r"FAULTS(\[.*?\])", in_chromium(frame.as_uri(), tmp_path).partition("<body")[2])[1])
    assert faults == [f"wide.html {width}" for width in WIDTHS]


@pytest.mark.end_to_end
@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
@pytest.mark.parametrize(
    ("query", "first"),
    [("2.6", ["Figure 2.6", "Table 2.6"]), ("Table+2.6", ["Table 2.6"]), ("figure+4", ["Figure 4"] * 3)],
)
def test_the_search_finds_an_exhibit_by_its_number(report, tmp_path, query, first):
    dom = in_chromium(f"{(report / 'search.html').as_uri()}?q={query}", tmp_path)
    found = re.findall(r'<li class="kind-\w+"><a href="(.*?)".*?>(.*?)</a>', dom)[: len(first)]
    assert [re.sub("<.*?>", "", title).partition(" of ")[0] for _, title in found] == first
    assert all(address.startswith("exhibits.html#") for address, _ in found)


@pytest.mark.end_to_end
@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_every_page_opens_offline_in_chromium(report, tmp_path):
    pages = list(report.rglob("*.html"))
    assert len(pages) > 20
    assert {page.name: faults for page in pages if (faults := faults_in_chromium(page, tmp_path))} == {}
    (broken := tmp_path / "broken.html").write_text('<html><head></head><body><img src="absent.png"></body></html>')
    assert "absent.png" in faults_in_chromium(broken, tmp_path)[0]
