"""Random bearings, coordinates and dates, in the many ways that people write them."""

import random
from datetime import datetime, timedelta

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
_WORDS = {"N": "north", "E": "east", "S": "south", "W": "west"}
_UNITS = "mi", "mi.", "miles", "km", "km.", "kms", "m", "m.", "nm", "kilometres", "yds", "ft."
_TIMESTAMPS = (
    *("%Y-%m-%d", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M", "%Y%m%dT%H%M%SZ"),
    *("%Y-%m-%dT%H:%M:%S.%f+02:00", "%Y-%m-%dT%H:%M-05:00", "%Y-%m-%d %H:%M:%S,125"),
    *("%d/%b/%Y:%H:%M:%S -0700", "%d/%b/%Y:%H:%M:%S +0100", "%Y/%m/%d %H:%M:%S UTC"),
)
_SHORT_DATES = (
    *("{b}-{d}", "{b}.{d}", "{b}{d}", "{b}/{d}", "{B}-{d}", "{B}{d}", "{b}. {d}", "{b} {nth}"),
    *("{B} {nth}", "{B} the {nth}", "{d}-{b}", "{d}{b}", "{d}.{b}", "{d}/{b}", "{d}-{b}-{y}"),
    *("{d}{b}{y}", "{b}-{d}-{Y}", "{m}/{d}", "{m}/{d}/{y}", "{d}.{m}.{Y}", "{Y}.{m}.{d}"),
)
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"


def offset(rng: random.Random) -> str:
    def leg(point: str) -> str:
        dotted, words = (
            "".join(f"{letter}." for letter in point),
            "".join(map(_WORDS.__getitem__, point[-2:])),
        )
        distance = rng.choice(
            [rng.randint(1, 30), rng.randint(5, 200) / 10, rng.randint(1, 9) * 100]
        )
        return f"{distance} {rng.choice(_UNITS)} {rng.choice([point, point, dotted, words])}"

    legs = [leg(rng.choice(_POINTS + _POINTS[::2] + _POINTS[::4]))]
    if rng.random() < 0.25:
        legs = rng.sample([leg(rng.choice("NS")), leg(rng.choice("EW"))], 2)
    hedge = rng.choice(["", "", "", "", "about ", "ca. ", "approx. "])
    return hedge + rng.choice([", ", " and ", " & "]).join(legs) + rng.choice([" of", " of", ""])


def coordinates(rng: random.Random) -> str:
    lat, lon, digits = rng.uniform(1, 80), rng.uniform(1, 179), rng.randint(3, 6)
    north, east, comma = rng.choice("NS"), rng.choice("EW"), rng.choice([" ", ", "] * 3 + [","])

    def angle(form: str, value: float) -> str:
        minutes = value % 1 * 59.9
        return form.format(
            x=value, d=int(value), m=int(minutes), mm=minutes, s=int(minutes % 1 * 60)
        )

    forms = ["{d}°{m:02}'{s:02}\"", "{d}° {m}′ {s}″ ", "{d}°{mm:06.3f}'", "{d}°{m:02}′", "{x:.2f}°"]
    form = rng.choice([*forms, "{x:.4f}° ", "{x:.1f}", "{x:.3f} ", "{d}:{m:02}:{s:02}"])
    zone = f"{rng.randint(1, 60)}{rng.choice('CDEFGHJKLMNPQRSTUVWX')}"
    square = rng.choice("ABCDEFGHJKLMNPQRSTUVWXYZ") + rng.choice("ABCDEFGHJKLMNPQRSTUV")
    signed = f"{rng.choice([lat, -lat]):.{digits}f}", f"{rng.choice([lon, -lon]):.{digits}f}"
    grid = [zone, square, *(str(rng.randrange(1000, 9999)) for _ in range(2))]
    return rng.choice(
        [
            *[f"{angle(form, lat)}{north}{comma}{angle(form, lon)}{east}"] * 5,
            *[comma.join(signed)] * 2,
            f"{north} {angle(form, lat).strip()} {east} {angle(form, lon).strip()}",
            f"lat {signed[0]}, lon {signed[1]}",
            rng.choice([" ", " ", ""]).join(grid),
            f"{zone} {rng.randrange(200_000, 800_000)} {rng.randrange(1_000_000, 9_000_000)}",
        ]
    )


def timestamp(rng: random.Random) -> str:
    moment = datetime(1990, 1, 1) + timedelta(days=rng.uniform(0, 15_000))
    return moment.strftime(rng.choice(_TIMESTAMPS))


def short_date(rng: random.Random) -> str:
    """A day as people type it in a hurry."""
    day = datetime(1990, 1, 1) + timedelta(days=rng.randrange(15_000))
    fields = {code: day.strftime(f"%{code}") for code in "bByY"}
    nth = rng.choice(_ORDINALS.split())
    return rng.choice(_SHORT_DATES).format(d=day.day, m=day.month, nth=nth, **fields)
