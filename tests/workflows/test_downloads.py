import io
import tarfile
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from corpora import downloads
from corpora.downloads import Source, checksum, download, missing_files
from corpora.locations import asset_path, data_root, has_corpus
from spacy_st.errors import InputError

FILES = {"toy/one.txt": b"first", "toy/inner/two.txt": b"second"}
CHECKSUMS = {name: checksum(content) for name, content in FILES.items()}
ARCHIVED = Source("toy/", "owner/toy", "abc")
SINGLY = Source("toy/", "owner/toy", "abc", ("a.txt", "b.txt"))


def archive(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as tar:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    """Serves the given files on loopback, and downloads a source from there."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    served = tmp_path / "served"
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=served))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    host = f"http://127.0.0.1:{server.server_port}"

    def run(source, files):
        for name, content in files.items():
            (served / "owner/toy" / name).parent.mkdir(parents=True, exist_ok=True)
            (served / "owner/toy" / name).write_bytes(content)
        download(source, CHECKSUMS, tmp_path / "data", host, host)

    yield run
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize(
    "source, files",
    [
        (ARCHIVED, {"tar.gz/abc": archive({"../a.txt": b"first", "x/b.txt": b"second"})}),
        (SINGLY, {"abc/a.txt": b"first", "abc/b.txt": b"second"}),
    ],
    ids=["archive", "single files"],
)
def test_files_go_where_their_checksums_say(fetch, tmp_path, source, files):
    assert missing_files(source, CHECKSUMS, tmp_path / "data") == CHECKSUMS
    fetch(source, files)
    assert {name: (tmp_path / "data" / name).read_bytes() for name in FILES} == FILES
    assert not (tmp_path / "a.txt").exists()
    (tmp_path / "data/toy/one.txt").write_bytes(b"changed")
    assert list(missing_files(source, CHECKSUMS, tmp_path / "data")) == ["toy/one.txt"]


@pytest.mark.parametrize(
    "source, files, message",
    [
        (SINGLY, {"abc/a.txt": b"first", "abc/b.txt": b"other"}, "checksum of toy/inner/two.txt"),
        (SINGLY, {"abc/a.txt": b"first"}, "cannot download owner/toy: .*404"),
        (ARCHIVED, {"tar.gz/abc": b"<html>Sign in</html>"}, "cannot download owner/toy"),
    ],
    ids=["changed", "missing", "no archive"],
)
def test_a_failed_download_writes_nothing(fetch, tmp_path, source, files, message):
    with pytest.raises(InputError, match=message):
        fetch(source, files)
    assert not (tmp_path / "data").exists()


def test_every_listed_file_has_one_source():
    for name in downloads.read_checksums(asset_path("checksums.tsv")):
        assert sum(name.startswith(source.prefix) for source in downloads.SOURCES) == 1


def test_the_checksums_fit_the_corpora():
    if not has_corpus("est"):
        pytest.skip("needs EST")
    checksums = downloads.read_checksums(asset_path("checksums.tsv"))
    assert missing_files(downloads.SOURCES[0], checksums, data_root()) == {}
