"""Open a file whatever it is packed in, and hand over its bytes in blocks, within the limits."""

import bz2
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from venuemix.config import Limits
from venuemix.errors import InputError, listing
from venuemix.paths import on_disk

BLOCK_BYTES = 1 << 22
RATIO_APPLIES_FROM = 100_000_000
PACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file. Save it as .xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "packed with zstd. Unpack it, or pack it with gzip",
}
DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)


def archive_members(archive: zipfile.ZipFile) -> list[str]:
    return [
        name
        for name in archive.namelist()
        if not name.endswith("/") and not name.startswith("__MACOSX") and not Path(name).name.startswith(".")
    ]


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def _member(path: Path, archive: zipfile.ZipFile, wanted: str | None) -> str:
    members = archive_members(archive)
    if wanted is None and len(members) == 1:
        return members[0]
    if wanted not in members:
        example = on_disk(path)[0] / (members[0] if members else "FILE")
        raise InputError(f"{path}: the archive holds {listing(members) or 'nothing'}. Name one, as in {example}.")
    return wanted


def _starts_with(stream: IO[bytes]) -> bytes:
    head = stream.read(8)
    stream.seek(0)
    return head


@contextmanager
def unpacked(path: Path) -> Iterator[IO[bytes]]:
    """The content of a plain, gzip, bzip2, xz or zip file. The first bytes decide, not the name."""
    file, member = on_disk(path)
    try:
        with ExitStack() as stack:
            stream: IO[bytes] = stack.enter_context(file.open("rb"))
            if _starts_with(stream).startswith((b"PK\x03\x04", b"PK\x05\x06")):
                archive = stack.enter_context(zipfile.ZipFile(stream))
                if is_workbook(archive):
                    stream.seek(0)
                else:
                    stream = stack.enter_context(archive.open(_member(path, archive, member)))
            head = _starts_with(stream)
            for magic, what in UNSUPPORTED.items():
                if head.startswith(magic):
                    raise InputError(f"{path}: this file is {what}.")
            opener = next((opener for magic, opener in PACKERS.items() if head.startswith(magic)), None)
            yield stack.enter_context(opener(stream)) if opener else stream
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Paths start from the working directory, {Path.cwd()}.") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder. Name its files; `venuemix init` on it finds them.") from None
    except (*DAMAGE, OSError, RuntimeError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: the file is cut short, damaged or locked ({error}). Copy it again.") from None


def check_unpacked_size(path: Path, size: int, limits: Limits) -> None:
    if size > limits.unpacked_gb * 1e9:
        raise InputError(
            f"{path}: it unpacks to more than {limits.unpacked_gb:g} GB. If that is right, raise limits.unpacked_gb."
        )
    if size > RATIO_APPLIES_FROM and size > limits.unpacked_ratio * on_disk(path)[0].stat().st_size:
        raise InputError(
            f"{path}: it unpacks to more than {limits.unpacked_ratio:g} times its size, which records do not. "
            "If it is right, unpack it first or raise limits.unpacked_ratio."
        )


def blocks(path: Path, limits: Limits) -> Iterator[bytes]:
    size = 0
    with unpacked(path) as stream:
        while block := stream.read(BLOCK_BYTES):
            size += len(block)
            check_unpacked_size(path, size, limits)
            yield block
    if not size:
        raise InputError(f"{path}: the file is empty. Check that this is the right file, and copy it again.")


def content_kind(path: Path) -> str:
    """'parquet', 'xlsx', 'xml' or 'text'."""
    with unpacked(path) as stream:
        head = stream.read(4096)
    if head.startswith(b"PAR1"):
        return "parquet"
    if head.startswith(b"PK\x03\x04"):
        return "xlsx"
    start = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return "xml" if start.startswith(b"<") else "text"
