import gzip
import os

import pytest

from exactpsjs import InputError, LimitError
from exactpsjs.files import read_bytes, write_atomically


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_after_unpacking(tmp_path, pack):
    (tmp_path / "large").write_bytes(pack(b"x" * (2**20 + 1)))
    with pytest.raises(LimitError, match="limit of 1 MiB"):
        read_bytes(tmp_path / "large", 2**20)


def test_a_cut_archive_is_bad_input(tmp_path):
    (tmp_path / "cut.gz").write_bytes(gzip.compress(b"X -> X\n" * 100)[:-9])
    with pytest.raises(InputError, match="cannot read"):
        read_bytes(tmp_path / "cut.gz")


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "proof.json").write_text("old")
    monkeypatch.setattr(os, "replace", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(tmp_path / "proof.json", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("proof.json", "old")]


def test_redirected_output_keeps_what_it_has(capfd):
    os.write(1, b"before ")
    write_atomically("/dev/stdout", "proof")
    os.write(1, b" after")
    assert capfd.readouterr().out == "before proof after"
