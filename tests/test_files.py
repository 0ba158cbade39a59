import errno
import os
import signal
import stat
import subprocess
import sys

import pytest

from spacy_st.files import atomic_file, write_atomically

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and signals")


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture
def old(tmp_path):
    (tmp_path / "out").write_text("old")
    return tmp_path / "out"


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode_and_is_never_more_open(old, mode):
    old.chmod(mode)
    with atomic_file(old) as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == mode
        file.write(b"new")
    assert (old.read_text(), stat.S_IMODE(old.stat().st_mode)) == ("new", mode)


def test_a_read_only_file_is_refused(old):
    old.chmod(0o444)
    with pytest.raises(PermissionError, match=r"read-only.*out"):
        write_atomically(old, "new")
    assert contents(old.parent) == {"out": "old"}


def test_a_link_is_written_through_and_a_long_name_fits(tmp_path):
    link, target = tmp_path / "link", tmp_path / ("x" * 255)
    link.symlink_to(target)
    write_atomically(link, "new")
    assert (link.is_symlink(), target.read_text()) == (True, "new")


def test_a_full_disk_names_the_file(old, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space") as raised:
        write_atomically(old, "new")
    assert raised.value.filename == str(old)
    assert contents(old.parent) == {"out": "old"}


@pytest.mark.parametrize(
    ("name", "handler", "content"),
    [("SIGTERM", "SIG_DFL", "old"), ("SIGHUP", "SIG_DFL", "old"), ("SIGHUP", "SIG_IGN", "new")],
)
def test_a_signal_leaves_no_partial_file_and_nohup_is_obeyed(old, name, handler, content):
    program = f"""
import pathlib, signal, sys
from spacy_st.files import atomic_file
signal.signal(signal.{name}, signal.{handler})
with atomic_file(pathlib.Path(sys.argv[1])) as file:
    file.write(b"new")
    signal.raise_signal(signal.{name})
"""
    status = subprocess.run([sys.executable, "-c", program, old]).returncode
    assert status == (-getattr(signal, name) if content == "old" else 0)
    assert contents(old.parent) == {"out": content}
