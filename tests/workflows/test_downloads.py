import io
import random
import tarfile
import threading
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import fetch
from corpora import downloads, retries
from corpora.downloads import File, Source, checksum, download, missing_files
from corpora.locations import asset_path, data_root, has_corpus
from spacy_st.errors import InputError

FIRST, SECOND = b"first", random.Random(0).randbytes(50_000)
TOY = Source("toy/", "owner/toy", "abc")
SINGLY = [
    File(checksum(FIRST), "toy/one.txt", len(FIRST), "a 9%.txt"),
    File(checksum(SECOND), "toy/inner/two.txt", len(SECOND), "b.txt"),
]
ARCHIVED = [file._replace(path="") for file in SINGLY]
A, B, TAR = "abc/a%209%25.txt", "abc/b.txt", "tar.gz/abc"


def archive(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as tar:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


class Handler(BaseHTTPRequestHandler):
    """Serves `server.files`, but first goes through the mishaps listed for a path."""

    def do_GET(self):
        path = self.path.removeprefix("/owner/toy/")
        self.server.requests.append(path)
        mishap = (self.server.mishaps.get(path) or [None]).pop(0)
        if mishap == "hang up":
            return
        status = mishap if isinstance(mishap, int) else 200 if path in self.server.files else 404
        content = self.server.files[path] if status == 200 else b""
        self.send_response(status)
        self.send_header("Content-Length", str(len(content)))
        if status == 429:
            self.send_header("Retry-After", "7")
        self.end_headers()
        self.wfile.write(content[: len(content) // 2] if mishap == "cut short" else content)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.requests, server.waits, server.mishaps = [], [], {}
    server.files = {A: FIRST, B: SECOND, TAR: archive({"../a.txt": FIRST, "x/b.txt": SECOND})}
    server.root, host = tmp_path / "data", f"http://127.0.0.1:{server.server_port}"
    server.download = partial(download, archives=host, files=host)
    monkeypatch.setattr(retries, "sleep", server.waits.append)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def contents(folder):
    return sorted(path.read_bytes() for path in folder.rglob("*") if path.is_file())


@pytest.mark.parametrize("files, requests", [(ARCHIVED, [TAR]), (SINGLY, [A, B])])
def test_files_go_where_their_checksums_say(server, tmp_path, files, requests):
    assert missing_files(TOY, files, server.root) == files
    server.download(TOY, files, server.root)
    assert [(server.root / file.name).read_bytes() for file in files] == [FIRST, SECOND]
    assert contents(tmp_path) == sorted([FIRST, SECOND])
    assert server.requests == requests
    (server.root / "toy/one.txt").write_bytes(b"changed")
    assert missing_files(TOY, files, server.root) == files[:1]


@pytest.mark.parametrize("files, path", [(ARCHIVED, TAR), (SINGLY, B)])
def test_it_waits_out_a_rate_limit_and_dropped_connections(server, files, path):
    server.mishaps[path] = [429, "hang up", "cut short", 503]
    server.download(TOY, files, server.root)
    assert missing_files(TOY, files, server.root) == []
    assert server.waits == [7, 3, 10, 30]


@pytest.mark.parametrize(
    "files, served, message, waits",
    [
        (SINGLY, {A: FIRST, B: b"other"}, "checksum of toy/inner/two.txt", 0),
        (SINGLY, {A: FIRST}, "cannot download .*owner/toy/abc/b.txt: .*404", 0),
        (ARCHIVED, {TAR: b"<html>Sign in</html>"}, "cannot download .*owner/toy", 5),
    ],
    ids=["changed", "missing", "no archive"],
)
def test_a_failed_download_leaves_no_part_of_a_corpus(server, files, served, message, waits):
    server.files = served
    with pytest.raises(InputError, match=message):
        server.download(TOY, files, server.root)
    assert not (server.root / "toy").exists()
    assert len(server.waits) == waits


def test_a_second_run_asks_only_for_what_the_first_did_not_get(server):
    server.mishaps[B] = [429] * 6
    with pytest.raises(InputError, match="429"):
        server.download(TOY, SINGLY, server.root)
    server.download(TOY, SINGLY, server.root)
    assert server.requests == [A, *[B] * 7]
    assert [path.name for path in server.root.iterdir()] == ["toy"]


def test_the_command_states_sizes_before_it_downloads(server, monkeypatch, capsys):
    monkeypatch.setenv("SPACY_ST_DATA", str(server.root))
    monkeypatch.setattr(fetch, "download", server.download)
    fetch.fetch("prose/wikinews, storms", dry_run=True)
    rows = [line.split()[:4] for line in capsys.readouterr().out.splitlines()]
    assert ["prose/wikinews/", "120", "0.3", "file"] in rows
    assert ["storms/", "1", "2.6", "file"] in rows
    with pytest.raises(InputError, match="unknown corpus 'nope'"):
        fetch.fetch("est,nope")
    assert server.requests == []
    monkeypatch.setattr(fetch, "SOURCES", [TOY])
    monkeypatch.setattr(fetch, "read_checksums", lambda _: SINGLY)
    fetch.fetch(archives=True)
    fetch.fetch()
    assert server.requests == [TAR]


def test_every_listed_file_has_one_source():
    for file in downloads.read_checksums(asset_path("checksums.tsv")):
        assert sum(file.name.startswith(source.prefix) for source in downloads.SOURCES) == 1


@pytest.mark.parametrize("source", downloads.SOURCES, ids=lambda source: source.prefix)
def test_the_checksums_fit_the_corpora(source):
    files = downloads.read_checksums(asset_path("checksums.tsv"))
    own = [file for file in files if file.name.startswith(source.prefix)]
    if not has_corpus(own[0].name):
        pytest.skip(f"needs {source.prefix}")
    assert missing_files(source, own, data_root()) == []
