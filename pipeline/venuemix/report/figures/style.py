"""The look of all figures: colour-blind-safe, readable in print, and with names drawn as plain text."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from venuemix.report import words

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, RED, PINK, SKY, BLACK, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#000000",
    "#777777",
)
COLOURS = (BLUE, RED, GREEN, ORANGE, PINK, SKY, BLACK, GREY)
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
MARKERS = "osD^vP<>X"
WIDTH = 6.2
SETTINGS: dict[Any, Any] = {
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.7,
    "text.parse_math": False,  # a name may hold dollar signs
    "svg.hashsalt": "venuemix",
}


@contextmanager
def styled(font_files: list[str]) -> Iterator[None]:
    families = ["DejaVu Sans"]
    for file in font_files:
        font_manager.fontManager.addfont(file)
        families.append(font_manager.FontProperties(fname=file).get_name())
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(SETTINGS | {"font.family": families})
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the PDF's writer says so once
        yield


def new_figure(
    rows: int = 1, columns: int = 1, height: float = 4, width: float = WIDTH, **options: Any
) -> tuple[Figure, Any]:
    figure = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure, figure.subplots(rows, columns, **options)


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def label(name: str, width: int = 32, most: int = 60) -> str:
    wide = sum(ord(character) > 0x2E7F for character in name) > len(name) / 3  # CJK takes twice the room
    text = textwrap.fill(words.short(name, most // (1 + wide)), width // (1 + wide))
    return f" {text}" if text.startswith("_") else text  # a legend would hide it


def in_percent(axis: Any) -> None:
    axis.set_major_formatter(ticker.FuncFormatter(lambda share, _: f"{100 * share:.4g}%".replace("-", "−")))


def _plain(value: float, _: Any) -> str:
    return f"{value:,.0f}" if value >= 1 else f"{value:.10f}".rstrip("0") if value >= 1e-5 else f"{value:.0e}"


def in_logs(axes: Axes, which: str) -> None:
    """Call once the data is drawn. Ticks are plain numbers, with steps between powers of ten where those are few."""
    getattr(axes, f"set_{which}scale")("log")
    axis, (low, high) = getattr(axes, f"{which}axis"), getattr(axes, f"get_{which}lim")()
    axis.set_major_locator(
        ticker.LogLocator(subs=(1, 2, 5) if high < 30 * low else (1, 3) if high < 300 * low else (1,), numticks=8)
    )
    axis.set_major_formatter(ticker.FuncFormatter(_plain))
    if high < 4 * low:
        axis.set_major_locator(ticker.MaxNLocator(4))
        axis.set_major_formatter(ticker.FormatStrFormatter("%.3g"))
    axis.set_minor_formatter(ticker.NullFormatter())


def legend_below(figure: Figure, axes: Axes, columns: int = 2) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns)


def save(figure: Figure, stem: Path | None) -> bytes:
    """Write the PNG and the SVG, and give the SVG. The layout is worked out once, and so is the same in both."""
    engine = figure.get_layout_engine()
    if engine:
        engine.execute(figure)
    figure.set_layout_engine(None)
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", dpi=150, metadata={"Date": None, "Creator": None})
    if stem:
        figure.savefig(stem.with_suffix(".png"), dpi=250, metadata={"Software": None}, pil_kwargs={"compress_level": 2})
        stem.with_suffix(".svg").write_bytes(svg.getvalue())
    return svg.getvalue()
