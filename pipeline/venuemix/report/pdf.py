"""The report as a PDF, typeset by Typst. The content reaches it as JSON, so no text is ever read as markup."""

import json
import re
import shutil
import sys
import tempfile
from importlib.resources import files
from pathlib import Path
from typing import Any

import typst

from venuemix.report import fonts
from venuemix.report.document import Block, Document, Figure, Table

LONG_WORD = re.compile(r"\S{25,}")


def _breakable(cell: str) -> str:
    """Lets a long id wrap inside its column."""
    return LONG_WORD.sub(lambda word: "\u200b".join(re.findall(".{1,12}", word[0])), cell)


def _plain(block: Block, folder: Path) -> dict[str, Any]:
    fields = {name: value for name, value in vars(block).items() if name not in ("picture", "data")}
    if isinstance(block, Figure):
        (folder / f"{block.name}.svg").write_bytes(block.picture.svg)
    if isinstance(block, Table):
        fields["rows"] = [list(map(_breakable, row)) for row in block.rows]
    return fields | {"kind": type(block).__name__}


def render(document: Document, font_folder: str | None) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        sections = [
            {"title": one.title, "blocks": [_plain(block, folder) for block in one.blocks]} for one in document.sections
        ]
        content = json.dumps(
            {"title": document.title, "subtitle": document.subtitle, "sections": sections}, ensure_ascii=False
        )
        (folder / "content.json").write_text(content, encoding="utf-8")
        (folder / "report.typ").write_bytes((files("venuemix.report") / "templates" / "report.typ").read_bytes())
        extra, missing = fonts.extra_fonts(content, font_folder)
        if missing:
            print(
                f"Warning: no font here has {missing[:20]}, so the PDF and the figures show boxes. Set report.fonts.",
                file=sys.stderr,
            )
        for file in (*fonts.main_font().parent.glob("DejaVuSans*.ttf"), *map(Path, extra)):
            shutil.copy(file, folder)
        return typst.compile(str(folder / "report.typ"), font_paths=[scratch], ignore_system_fonts=True)
