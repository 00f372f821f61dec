import shutil

import pytest
from kbread import pipeline
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
MARKUP = '<img src=x onerror="document.title=1">'


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the path")
def test_one_key_judges_and_another_undoes_and_markup_stays_text(trained, serve, tmp_path):
    (text := tmp_path / "text.txt").write_text(
        f"Zenith Boats was founded by Ada Quill in 1901, says {MARKUP}."
    )
    pipeline.read(text, store=trained)
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        problems = []
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", problems.append)
        page.goto(serve(trained) + "/queue")
        first, second = page.locator(".judged").all()[:2]
        expect(first).to_contain_text(MARKUP)
        page.keyboard.press("a")
        page.keyboard.press("r")
        expect(second).to_have_attribute("data-saved", "rejected")
        page.keyboard.press("u")
        expect(second).to_have_attribute("data-saved", "")
        relation = first.get_attribute("data-relation")
        first.get_by_text("why").click()
        expect(page.locator(".tree")).to_contain_text("Zenith Boats")
        assert page.locator("img").count() == 0 and problems == []
    rows = pipeline.query("SELECT relation, accepted FROM verdicts", store=trained).to_pylist()
    assert rows == [{"relation": relation, "accepted": True}]
