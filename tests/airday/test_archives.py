import bz2
import gzip
import io
import zipfile

import pandas as pd
import py7zr
import pytest
from hypothesis import given
from hypothesis import strategies as st

from airday.files.uploads import read_uploaded_day
from airday.system.archives import unpacking
from sectorwise import InputError
from tests.support.days import TINY, tiny_day, tiny_frames

TEXT = b"".join(b"line %d\n" % n for n in range(500))


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def seven_zipped(content, **options):
    packed = io.BytesIO()
    with py7zr.SevenZipFile(packed, "w", **options) as archive:
        archive.writestr(content, "folder/a.txt")
    return packed.getvalue()


PACKERS = {
    "plain": lambda content: content,
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "zip": lambda content: zipped({"folder/a.txt": content, "__MACOSX/._a.txt": b"litter"}),
    "7z": seven_zipped,
    "gz in zip": lambda content: zipped({"a.txt.gz": gzip.compress(content)}),
}
PACKED = {name: pack(TEXT) for name, pack in PACKERS.items()}


def unpack(path, content, limit_bytes=10**6):
    path.write_bytes(content)
    with unpacking(limit_bytes) as unpacker:
        return {file.name: file.path.read_bytes() for file in unpacker.files([path])}


@pytest.mark.parametrize("kind", PACKED)
def test_compression_is_known_by_content(tmp_path, kind):
    assert unpack(tmp_path / "a.txt", PACKED[kind]) == {"a.txt": TEXT}


@pytest.mark.parametrize("kind", list(PACKED)[1:])
def test_an_archive_cannot_unpack_without_end(tmp_path, kind):
    with pytest.raises(InputError, match=r"a\.txt.* unpacks to over"):
        unpack(tmp_path / "a.txt", PACKED[kind], limit_bytes=1000)


@pytest.mark.parametrize("kind", list(PACKED)[1:])
@given(data=st.data())
def test_a_damaged_archive_is_refused_or_read_whole(tmp_path_factory, kind, data):
    packed = PACKED[kind]
    at = data.draw(st.integers(10, len(packed) - 1))
    damaged = packed[:at] + data.draw(st.sampled_from([b"", b"\xff" + packed[at + 1 :]]))
    try:
        contents = list(unpack(tmp_path_factory.mktemp("damaged") / "a", damaged).values())
    except InputError:
        return
    assert contents in ([TEXT], [TEXT, b"litter"])


def test_a_password_gets_its_own_message(tmp_path):
    with pytest.raises(InputError, match="has a password"):
        unpack(tmp_path / "a.7z", seven_zipped(TEXT, password="secret"))


def test_an_upload_cannot_write_outside_its_folder(tmp_path):
    places = [f"../../../../{tmp_path}/", f"{tmp_path}/", "..\\..\\", "day/"]
    members = {f"{place}{name}.csv": TINY[name] for place, name in zip(places, TINY, strict=True)}
    assert read_uploaded_day([("day.zip", zipped(members))]).day_id == tiny_day().day_id
    assert list(tmp_path.iterdir()) == []


def test_an_uploaded_workbook_is_a_day():
    content = io.BytesIO()
    with pd.ExcelWriter(content) as workbook:
        for name, frame in tiny_frames().items():
            frame.to_excel(workbook, sheet_name=name, index=False)
    day = read_uploaded_day([("Friday.xlsx", content.getvalue())])
    assert (day.name, day.day_id) == ("Friday", tiny_day().day_id)


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"a/flights.csv": "", "b/flights.csv": ""}, "The upload has flights.csv twice"),
        ({"notes.txt": ""}, "The upload has no flights table"),
    ],
)
def test_an_upload_that_is_not_one_day_is_refused(members, message):
    with pytest.raises(InputError, match=message):
        read_uploaded_day([("day.zip", zipped(members))])
