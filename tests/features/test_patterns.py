import pytest
import spacy

from spacy_st.features.patterns import COORDINATES, TIMESTAMP
from spacy_st.features.sentences import Sentences
from spacy_st.model.file import bundled

ENGLISH = spacy.blank("en")


def patterns(*texts):
    docs = [ENGLISH(text) for text in texts]
    sentences = Sentences.of(docs, bundled().lexicon)
    found = []
    for row, value in enumerate(sentences.column("pattern").tolist()):
        if value % 2:
            found[-1][1] += 1
        elif value:
            found.append([row, row + 1, value // 2])
    return [(sentences.span(docs, start, end).text, kind) for start, end, kind in found]


@pytest.mark.parametrize(
    "written",
    [
        "48°51'24\"N 2°21'03\"E",
        "48° 51′ 24″ N, 2° 21′ 3″ E",
        "33°52.1'S 151°12.5'E",
        "N 48° 51.400 E 002° 21.050",
        "N48.8567 E2.3508",
        "48:51:24N 002:21:03E",
        "48 51 24 N 2 21 03 E",
        "48.8567, 2.3508",
        "-33.8688 151.2093",
        "40.71, -74.01",
        "48.86°N, 2.35°E",
        "48.86 N 2.35 E",
        "25.4N 76.1W",
        "12 degrees north, 44 degrees east",
        "lat 48.85, lon 2.35",
        "latitude 48.85 N and longitude 2.35 E",
        "31U DQ 52251 11932",
        "31T DQ 5225 1193",
        "4QFJ12345678",
        "31U 452251 5411932",
        "17T 630084mE 4833438mN",
    ],
)
def test_coordinates(written):
    assert patterns("No.", f"It lies  at {written} today.") == [(written, COORDINATES)]


@pytest.mark.parametrize(
    "text, covered",
    [
        ("at 2019-04-05T06:07:08.123+02:00 it fell", "2019-04-05T06:07:08.123+02:00"),
        ("INFO[2019-04-05 06:07:08] up", "INFO[2019-04-05 06:07:08"),
        ("a=1 day=2019-04-05,b=2", "day=2019-04-05,b=2"),
        ("[05/Apr/2019:06:07:08 -0700] GET", "05/Apr/2019:06:07:08 -0700"),
        ("saved 20190405T060708Z twice", "20190405T060708Z"),
        ("WARN-2019/04/05 06:07:08 up", "WARN-2019/04/05 06:07:08"),
    ],
)
def test_a_timestamp_covers_its_tokens(text, covered):
    assert patterns(text) == [(covered, TIMESTAMP)]


@pytest.mark.parametrize(
    "text",
    [
        "It was 21°C, then 25°C.",
        "The values were 0.125, 0.250 and more.",
        "We got 1.125, 2.250, 3.375, 4.500 in turn.",
        "Shares were $12.375, 14.125 before.",
        "Call 5550-12-3456 now.",
        "See https://example.com/2019-04-05/post for more.",
        "Hail fell 2 N Alma, 3 E Orleans.",
        "The pair 95.1234, 200.5678 is no place.",
    ],
)
def test_look_alikes(text):
    assert patterns(text) == []
