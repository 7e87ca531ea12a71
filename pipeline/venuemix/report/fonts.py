"""Fonts for names in any script: DejaVu Sans and Noto Sans CJK come with the package, and the rest from the machine."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from venuemix.errors import InputError


@cache
def _characters(file: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(file).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()


def main_font() -> Path:
    import matplotlib

    return Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf"


def _candidates(folder: str | None) -> Iterable[str]:
    from matplotlib.font_manager import findSystemFonts
    from noto_cjk_sans_jp_regular import FONT_PATH

    if folder:
        yield from sorted(findSystemFonts([folder]))
    yield str(FONT_PATH)
    yield from sorted(findSystemFonts(), key=lambda file: ("Regular" not in file, "Sans" not in file, file))


def extra_fonts(text: str, folder: str | None) -> tuple[list[str], str]:
    """The font files that `text` needs beyond the main one, and the characters that no font has."""
    if folder and not Path(folder).is_dir():
        raise InputError(f"{folder}: report.fonts names no folder. Mend the path.")
    missing = {ord(character) for character in set(text) if character.isprintable()} - _characters(str(main_font()))
    files = []
    for file in _candidates(folder) if missing else ():
        if missing & _characters(file):
            files.append(file)
            missing -= _characters(file)
        if not missing:
            break
    return files, "".join(map(chr, sorted(missing)))
