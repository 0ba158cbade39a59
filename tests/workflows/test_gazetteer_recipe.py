"""Rebuilding the gazetteer, fitting its ranker and scoring the geocoder."""

import pytest

from corpora.locations import has_corpus
from corpora.toponyms import Toponym, is_nationality, read_tr_news
from gazetteer.scoring import is_right
from gazetteer.sources import check_sources
from spacy_st.errors import InputError
from spacy_st.places import clues
from spacy_st.places._ranker import Ranker
from spacy_st.places.mentions import Name
from spacy_st.places.outlines import read_outlines
from spacy_st.places.resolver import Resolver


def test_missing_sources_are_explained(tmp_path):
    (tmp_path / "geonames").mkdir()
    with pytest.raises(InputError, match=r"cartopy_offlinedata.*weather-util-data") as raised:
        check_sources(tmp_path)
    assert "fetch" not in str(raised.value)


def test_outlines_are_closed_rings_on_the_globe():
    rings = read_outlines()["countries"]
    assert len(rings) > 500
    assert all(ring[0] == ring[-1] for ring in rings)
    assert all(abs(lon) <= 180 and abs(lat) <= 90 for ring in rings for lon, lat in ring)


def test_fitting_learns_what_the_examples_show():
    pytest.importorskip("scipy")
    from gazetteer.examples import Example
    from gazetteer.fitting import fit_weights

    lookup = Resolver().lookup
    name = Name(lookup.read("Paris", "L").candidates, clues.FREE)
    sources = map(name.candidates.source, range(name.candidates.count))
    records = [lookup.tables[table].record(entry) for table, entry in sources]
    for region in ("Texas", "Île-de-France"):
        right = [index for index, record in enumerate(records) if record[5] == region]
        weights = fit_weights([Example([name], [], {0: right}, 5000.0, [records])])
        assert Ranker(weights).rank([name], [])[0][0] in right


def test_what_counts_as_right():
    country = 46.7, 2.5, 700, "France", "country", None, "FR", 3017382
    assert is_right(country, Toponym(0, 6, 44.0, 2.0, 3017382))
    assert is_right(country, Toponym(0, 6, 44.0, 2.0, None))
    assert is_right(country, Toponym(0, 6, 46.0, 2.0, 1))
    assert not is_right(country, Toponym(0, 6, 44.0, 2.0, 1))
    assert is_nationality("Kenyans")
    assert not is_nationality("Kenya")


@pytest.mark.skipif(not has_corpus("geoparsing"), reason="needs the geoparsing corpora")
def test_the_halves_of_tr_news_share_nothing():
    dev, test = ({article.name for article in read_tr_news(part)} for part in ("dev", "test"))
    assert dev.isdisjoint(test)
    assert (len(dev), len(test)) == (62, 56)
