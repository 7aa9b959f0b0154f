"""The site's build typesets math, and fails on what a reader would stumble over."""

import shutil
import sys

import pytest

from tool_support import ROOT, run

pytest.importorskip("mkdocs", reason="needs the docs extra, which .ci/manual installs")


def build(folder, pages, fails=False):
    shutil.copytree(ROOT / "Tools/manual", folder / "Tools/manual")
    settings = (ROOT / "mkdocs.yml").read_text().partition("\nnav:")[0]
    (folder / "mkdocs.yml").write_text(f"{settings}\nnav: [index.md]\n")
    (folder / "Doc").mkdir()
    for name, text in pages.items():
        (folder / "Doc" / name).write_text(text)
    return run(sys.executable, "-m", "mkdocs", "build", cwd=folder, fails=fails)


def test_math_becomes_mathml(tmp_path):
    build(tmp_path, {"index.md": "$a < \\boldsymbol{\\Omega}$ `$HOME`\n\n$$\n\\frac{1}{2}\n$$\n"})
    page = (tmp_path / "build/manual/index.html").read_text()
    assert page.count("<math ") == 2
    assert "<mfrac>" in page
    assert "\N{MATHEMATICAL BOLD ITALIC CAPITAL OMEGA}" in page


def test_faults_fail_the_build(tmp_path):
    text = "[a](gone.md) [b](#nowhere) $\\fraq{1}{2}$\n\nNo blank line:\n$$\nx\n$$\n"
    said = build(tmp_path, {"index.md": text, "unlisted.md": ""}, fails=True)
    for fault in ("gone.md", "#nowhere", "\\fraq is not known", "starts no formula", "unlisted.md"):
        assert fault in said
    assert "5 warnings" in said
