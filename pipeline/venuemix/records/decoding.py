"""Turn the bytes of a text file into UTF-8, whatever it was saved as."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from venuemix.errors import InputError
from venuemix.records.account import Account

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gbk", "cp949"]
INVISIBLE = re.compile("[\u00a0\u202f\u200b\ufeff]")


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if head.startswith(mark):
            return encoding
    head = head[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _likely_code_page(block: bytes) -> str:
    runs = re.findall(rb"[\x80-\xff]+", block[:200_000])
    # Accents stand alone among plain letters. Statistics cannot tell the Latin pages apart on so few.
    if sum(map(len, runs)) <= 1.5 * len(runs):
        return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", block) else "cp1252"
    from charset_normalizer import from_bytes

    cells = dict.fromkeys(cell for cell in re.split(rb"[,;\t\r\n]", block[:200_000]) if not cell.isascii())
    best = from_bytes(b" ".join(cells), cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "latin-1"


def _decoder(path: Path, encoding: str) -> codecs.IncrementalDecoder:
    try:
        b" ".decode(encoding, "ignore")  # refuses codecs that are not for text
        return codecs.getincrementaldecoder(encoding)()
    except LookupError:
        raise InputError(f"{path}: encoding {encoding!r} is unknown. Use a name such as utf-8 or cp1252.") from None


def as_utf8(path: Path, blocks: Iterator[bytes], encoding: str | None, account: Account) -> Iterator[bytes]:
    first = next(blocks)
    encoding = _marked_encoding(first) or encoding
    decoder, only_ascii, last = _decoder(path, encoding or "utf-8"), encoding is None, b""
    for block in chain([first], blocks, [last]):
        if not (only_ascii and block.isascii()):
            try:
                text = decoder.decode(block, final=block is last)
            except UnicodeError:
                text, decoder = _other_code_page(path, block, only_ascii, encoding, account)
            only_ascii, block = False, INVISIBLE.sub(" ", text).encode(errors="replace")
        if b"\0" in block:
            raise InputError(f"{path}: this is not a text table, as it holds zero bytes. Save it as CSV in UTF-8.")
        yield block


def _other_code_page(
    path: Path, block: bytes, may_guess: bool, encoding: str | None, account: Account
) -> tuple[str, codecs.IncrementalDecoder]:
    # Valid UTF-8 beside invalid bytes means two encodings, and then one id could be read as two.
    lenient = block.decode(errors="replace")
    mixed = len(lenient) - len(lenient.encode("ascii", "ignore")) > 2 * lenient.count("\ufffd")
    if may_guess and not mixed:
        guess = _likely_code_page(block)
        decoder = _decoder(path, guess)
        account.warnings[f"encoding of {path.name}"] = (
            f"{path.name} is not UTF-8 and was read as {guess}. If names look wrong, set 'encoding'."
        )
        try:
            return decoder.decode(block), decoder
        except UnicodeError:
            pass
    raise InputError(
        f"{path}: part of the file is not valid {encoding or 'UTF-8'}. "
        "Save all of it as UTF-8, or set the data set's 'encoding'."
    )
