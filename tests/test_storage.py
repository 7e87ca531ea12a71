import pytest
from venuemix import storage
from venuemix.errors import InputError


def test_a_failed_write_leaves_the_old_file_and_no_scratch(tmp_path):
    storage.write_text(tmp_path / "a.txt", "old")
    with pytest.raises(ZeroDivisionError), storage.atomic(tmp_path / "a.txt") as scratch:
        scratch.write_text("half")
        raise ZeroDivisionError
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"a.txt": "old"}


def test_files_of_a_later_format_are_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(storage, "FORMAT", 2)
        storage.write_json(tmp_path / "a.json", {})
        storage.write_parquet(tmp_path / "a.parquet", {"x": [1]})
    for read, name in ((storage.read_json, "a.json"), (storage.read_parquet, "a.parquet")):
        with pytest.raises(InputError, match="has format 2"):
            read(tmp_path / name)
