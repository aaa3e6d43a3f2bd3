import numpy as np

from airday.system import remembering


def test_numbers_are_kept_until_their_stamp_changes_or_their_file_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setattr(remembering, "_folder", lambda: tmp_path / "kept")

    def asked(stamp, answer):
        return remembering.remembered("a", stamp, lambda: np.array([answer, 0.1])).tolist()[0]

    assert [asked(b"old", 1), asked(b"old", 2), asked(b"new", 3), asked(b"new", 4)] == [1, 1, 3, 3]
    [file] = (tmp_path / "kept").iterdir()
    file.write_bytes(file.read_bytes()[:-8])
    assert asked(b"new", 5) == 5
    remembering.forget()
    assert asked(b"new", 7) == 7
    monkeypatch.setattr(remembering, "_folder", lambda: file / "no folder")
    assert asked(b"new", 6) == 6
