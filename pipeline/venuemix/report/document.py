"""The report's content, apart from its form. Every string is plain text; the HTML and the PDF both show it as that."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd


@dataclass(frozen=True)
class Picture:
    svg: bytes
    grid: dict[str, Any] | None = None  # for a map: where its axes lie, and the values of its cells


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Flag:
    """What the reader must not miss."""

    text: str


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Bullets:
    entries: list[str]


@dataclass(frozen=True)
class KeyFigures:
    entries: list[tuple[str, str, str]]  # label, value, range


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1  # the leading columns that hold words and not figures
    data: pd.DataFrame | None = None  # to download, where it is more than the rows shown


@dataclass(frozen=True)
class Figure:
    name: str
    picture: Picture
    caption: str
    alternative: str


@dataclass(frozen=True)
class Sliders:
    """Only in the HTML."""

    units: str
    maps: dict[str, str]  # the title of each model whose quarantine map is in the document


@dataclass(frozen=True)
class Links:
    """Only in the HTML."""

    entries: list[tuple[str, str]]  # text, relative path


Block = Heading | Paragraph | Flag | Code | Bullets | KeyFigures | Table | Figure | Sliders | Links


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    sections: list[Section] = field(default_factory=list)


def left_out(what: str, reason: str) -> Paragraph:
    return Paragraph(f"Left out: {what}, because {reason}.")


def figure(pictures: dict[str, Picture], name: str, caption: str, alternative: str) -> list[Block]:
    """The figure, if it was drawn."""
    return [Figure(name, pictures[name], caption, alternative)] if name in pictures else []
