"""The map in real Chromium, with no network."""

import json
import re
import shutil
from pathlib import Path

import pytest

playwright = pytest.importorskip("playwright.sync_api")
pytest.importorskip("bokeh")

PATIENCE_MS = 180_000
MARKUP = (
    "🎉 </script><script>window.hacked=1</script> <img src=x onerror=window.hacked=1> {{title}}"
)
REPORTS = [
    {"on": "2027-01-25", "text": "A truck overturned 30 miles south of Tucson yesterday."},
    {"on": "2027-03-10", MARKUP: MARKUP, "text": f"{MARKUP} so it snowed in Denver yesterday."},
    {"on": "2027-05-20", "text": "It hailed in Chicago. It fell behind the library for two hours."},
    {"on": None, "text": "It rained in Seattle."},
]


def expect(locator):
    playwright.expect.set_options(timeout=PATIENCE_MS)
    return playwright.expect(locator)


@pytest.fixture(scope="module")
def chromium():
    paths = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    if not (path := next(filter(None, paths), None)):
        pytest.skip("no chromium, chromium-browser or google-chrome on PATH")
    with playwright.sync_playwright() as driver:
        quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        browser = driver.chromium.launch(executable_path=path, args=quiet)
        yield browser
        browser.close()


@pytest.fixture
def open_map(run, chromium):
    context, faults = chromium.new_context(offline=True), []
    context.set_default_timeout(PATIENCE_MS)
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("request", lambda r: r.url.endswith("/map.html") or faults.append(r.url))

    def open_map(records, *options):
        content = "".join(json.dumps(record) + "\n" for record in records).encode()
        assert run("tag", "--to", "map", "-o", "map.html", *options, stdin=content).status == 0
        page = context.new_page()
        page.goto(Path("map.html").resolve().as_uri())
        page.wait_for_selector("body[data-ready]")
        return page

    yield open_map
    context.close()
    assert not faults


def pixel(page, name):
    """Where a site's dot is on the page."""
    x, y = page.evaluate("n => atlas.pixel(sites.find(site => site.name.startsWith(n)))", name)
    box = page.locator("#map").bounding_box()
    return box["x"] + x, box["y"] + y


def test_narrow_the_timeline_and_read_a_points_sentence(open_map):
    page = open_map(REPORTS, "--date-field", "on", "--title", MARKUP)
    expect(page.locator("#summary")).to_have_text(
        "4 points from 4 texts. 1 of 5 place phrases got no point, "
        "and 1 of 3 time phrases got no date."
    )
    expect(page.locator("#dating")).to_contain_text(
        "sentence: 2. By their text's date: 1. With no date: 1"
    )
    expect(page.locator("#mentions li")).to_have_count(4)

    # The middle third of the timeline holds only March.
    box = page.locator("#timeline").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 3, box["y"] + 30)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 2 / 3, box["y"] + 30)
    page.mouse.up()
    expect(page.locator("#listed")).to_have_text("1 of 4 points in view")
    assert page.evaluate("atlas.dots.data.x") == pytest.approx([-105], abs=0.2)

    page.mouse.click(*pixel(page, "Denver"))
    expect(page.locator("#listed")).to_have_text("Denver, Colorado, US: 1 point")
    for sentence in ("#mentions li > p", "#tip > p"):
        expect(page.locator(sentence).first).to_have_text(REPORTS[1]["text"])
    expect(page.locator("#mentions mark")).to_have_text(["in Denver", "yesterday"])
    expect(page.locator("#mentions .when")).to_have_text("9 Mar 2027")
    page.click("#mentions summary")
    expect(page.locator("#mentions dd").last).to_have_text(MARKUP)
    assert (page.title(), page.evaluate("window.hacked")) == (MARKUP, None)

    page.click("#all-dates")
    page.keyboard.press("Escape")
    expect(page.locator("#mentions li")).to_have_count(4)
    page.fill("#to", "2027-01-24")
    expect(page.locator("#mentions mark.place")).to_have_text(["30 miles south of Tucson"])
    page.click("#all-dates")
    page.fill("#search", "illinois HAIL")
    expect(page.locator("#mentions .when")).to_have_text(["text dated 20 May 2027"])


def test_places_across_the_date_line_stay_together_and_need_no_dates(open_map):
    page = open_map([{"text": "It rained in Suva, Fiji."}, {"text": "It rained in Apia, Samoa."}])
    expect(page.locator("#dating")).to_contain_text("no timeline")
    expect(page.locator("#listed")).to_have_text("2 points in view")
    assert pixel(page, "Suva")[0] < pixel(page, "Apia")[0]


def test_a_crowd_is_thinned_only_while_the_map_moves(open_map):
    towns = ["Tucson", "Denver", "Chicago", "Dallas", "Atlanta"]
    ways = ["north", "south", "east", "west"]
    texts = (f"It hailed {n} miles {w} of {t}." for n in range(2, 102) for w in ways for t in towns)
    page = open_map([{"text": text} for text in texts])
    expect(page.locator("#listed")).to_have_text(re.compile(r"^[12],\d{3} points in view"))
    assert page.locator("#mentions li").count() < 100
    marks = "atlas.dots.get_length() + atlas.rings.get_length()"
    assert page.evaluate(marks) > 1500
    page.mouse.move(300, 300)
    page.mouse.down()
    page.wait_for_timeout(400)  # A pause makes no difference.
    page.mouse.move(320, 300, steps=4)
    page.wait_for_function(f"() => {marks} <= 1500")
    page.mouse.up()
    page.wait_for_function(f"() => {marks} > 1500")


def test_a_map_with_no_points_opens(open_map):
    expect(open_map([{"text": "Nothing."}]).locator("#listed")).to_have_text("0 points in view")


def test_a_missing_extra_is_named(run, monkeypatch):
    monkeypatch.setattr("spacy_st.io.extras.find_spec", lambda _: None)
    outcome = run("tag", "-t", "a", "--to", "map", "-o", "map.html")
    assert (outcome.status, "needs the map extra" in outcome.err) == (2, True)
