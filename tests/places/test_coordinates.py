"""Written coordinates."""

import math
import random

import pytest

from spacy_st.places.geodesy import distance_km
from spacy_st.places.grids import BANDS


def written(degrees, sides, style):
    """An angle in whole tenths of a second, in one of several styles."""
    tenths, side = round(abs(degrees) * 36_000), sides[degrees < 0]
    d, m, s = tenths // 36_000, tenths // 600 % 60, tenths % 600 / 10
    width = 2 + (sides == "EW")
    return [
        f"{degrees:.6f}",
        f"{abs(degrees):.6f}°{side}",
        f"{abs(degrees):.6f} {side}",
        f"{side}{abs(degrees):.6f}",
        f"{d}°{m + s / 60:.4f}'{side}",
        f"{side} {d}° {m + s / 60:.4f}",
        f"{d}°{m:02}'{s:04.1f}\"{side}",
        f"{d}° {m}′ {s}″ {side}",
        f"{d:0{width}}:{m:02}:{s:04.1f}{side}",
        f"{d} {m:02} {s:04.1f} {side}",
        f"{d}-{m:02}-{s:04.1f}{side}",
        f"{d:0{width}}{m:02}{s:04.1f}{side}",
        f"{d} deg {m} min {s} sec {side}",
        f"{'-' * (degrees < 0)}{d}°{m}'{s}\"",
    ][style]


def test_random_points_go_to_text_and_back(locate):
    rng = random.Random(0)
    for _ in range(1000):
        lat, lon = (rng.randint(-36_000 * most, 36_000 * most) / 36_000 for most in (90, 180))
        style = rng.randrange(14)
        words = written(lat, "NS", style) + rng.choice([", ", " "]) + written(lon, "EW", style)
        place = locate(f"It is {{[at {words}|G]}}.")
        assert place and (place.lat, place.lon) == pytest.approx((lat, lon), abs=2e-6), words
        assert (place.name, place.country, place.score) == (None, None, 1)
        assert place.radius_km < 0.01


def projected(lat, lon):
    """UTM by Snyder's formulas, which share nothing with the series under test."""
    a, e2, k, zone = 6378137, 0.00669437999014, 0.9996, int((lon + 180) // 6) + 1
    phi, e = math.radians(lat), e2 / (1 - e2)
    n, t = a / math.sqrt(1 - e2 * math.sin(phi) ** 2), math.tan(phi) ** 2
    c, x = e * math.cos(phi) ** 2, math.cos(phi) * math.radians(lon - 6 * zone + 183)
    arc = a * (
        (1 - e2 / 4 - 3 * e2**2 / 64 - 5 * e2**3 / 256) * phi
        - (3 * e2 / 8 + 3 * e2**2 / 32 + 45 * e2**3 / 1024) * math.sin(2 * phi)
        + (15 * e2**2 / 256 + 45 * e2**3 / 1024) * math.sin(4 * phi)
        - 35 * e2**3 / 3072 * math.sin(6 * phi)
    )
    east = x + (1 - t + c) * x**3 / 6 + (5 - 18 * t + t * t + 72 * c - 58 * e) * x**5 / 120
    north = arc + n * math.tan(phi) * (x**2 / 2 + (5 - t + 9 * c + 4 * c * c) * x**4 / 24)
    return zone, int(500_000 + k * n * east), int(k * north + 10_000_000 * (lat < 0))


def test_random_grid_references_go_to_text_and_back(locate):
    rng, letters = random.Random(0), "ABCDEFGHJKLMNPQRSTUVWXYZ"
    for _ in range(500):
        lat, lon = rng.uniform(-80, 84), rng.uniform(-180, 180)
        zone, east, north = projected(lat, lon)
        band = BANDS[min(19, int((lat + 80) // 8))]
        square = letters[(zone - 1) % 3 * 8 + east // 100_000 - 1]
        square += letters[(north // 100_000 + 5 * (zone % 2 == 0)) % 20]
        mgrs = [f"{zone}{band}", square, f"{east % 100_000:05}", f"{north % 100_000:05}"]
        utm = f"{zone}{band} {east} {north}", f"UTM zone {zone}{band}, {east}mE {north}mN"
        for words in (*utm, " ".join(mgrs), "".join(mgrs)):
            place = locate(f"[{words}|G]")
            assert place and distance_km(place.lat, place.lon, lat, lon) < 0.002, words


@pytest.mark.parametrize(
    ("words", "lat", "lon"),
    [
        ("latitude 47.3769, longitude 8.5417", 47.3769, 8.5417),
        ("lon: -71.1, lat: 42.4", 42.4, -71.1),
        ("118.24°W, 34.05°N", 34.05, -118.24),
        ("12 degrees south, 77 degrees west", -12, -77),
        ("24.5 north latitude and 81.2 west longitude", 24.5, -81.2),
        ("47,3769° N, 8,5417° E", 47.3769, 8.5417),
        ("−33.8688, 151.2093", -33.8688, 151.2093),
        ("(51.5074,-0.1278)", 51.5074, -0.1278),
        ("45N, 120W", 45, -120),
        ("90°S, 0°E", -90, 0),
        ("0.00°N 180.00°W", 0, -180),
        ("31N 500000 4982950", 45, 3),  # No band N is so far north.
        ("31S 500000 5017050", -45, 3),
    ],
)
def test_forms(locate, words, lat, lon):
    place = locate(f"[{words}|G]")
    assert (place.lat, place.lon) == pytest.approx((lat, lon), abs=1e-5)


@pytest.mark.parametrize(
    "words",
    [
        "95.12°N, 20.33°E",
        "45.1234, 200.5678",
        "40°61'N, 79°58'W",
        "40°26'75\"N, 79°58'56\"W",
        "40.5°N, 79.1°N",
        "61T 500000 4649776",
        "33C 500000 4649776",
        "18S AJ 23487 06483",
        "18S UJ 23487 064",
        "18SUJ234870648",
    ],
)
def test_impossible_ones_give_nothing(locate, words):
    assert locate(f"[at {words}|G]") is None


def test_coordinates_beside_other_words(locate):
    assert locate("{[at 47.3769|G]}, 8.5417").lon == 8.5417
    assert locate("[at 47.3769, 8.5417 near|G] [Zurich|L]").name is None
    assert locate("[111 km north of 10.000N, 20.000E|G]").lat == pytest.approx(11, abs=0.01)
    assert locate("[2.50 mi N, 1.25 mi W of|G] [Ames|L], [Iowa|L]").name == "Ames"
    assert locate("[at|G] [Route 15 and 1200|ST] [in|G] [Provo|L]").name == "Provo"
    assert locate("[at|G] [100 N 200 W|ST] [in|G] [Provo|L]").name == "Provo"
    assert locate("[at|G] [50 N 100 E|ST] [in|G] [Provo|L]").name == "Provo"
