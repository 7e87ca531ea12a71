"""Redraw three papers' figures from our models, beside simulations by EoN on graphs by networkx."""

import importlib.util
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from venuemix.errors import InputError
from venuemix.machine import threads
from venuemix.progress import progress_bar
from venuemix.report.figures import style


def draw_papers(folder: Path, seed: int) -> None:
    if not all(importlib.util.find_spec(name) for name in ("EoN", "networkx")):
        raise InputError('the papers\' figures need EoN and networkx. Install the extra: pip install ".[papers]"')
    from venuemix.papers import davoudi, volz_2005, xia_2007

    with ProcessPoolExecutor(threads()) as pool, style.styled([]):
        papers = {
            "volz-2005": volz_2005.figures(),
            "davoudi": davoudi.figures(seed),
            "xia-2007": xia_2007.figures(seed, pool),
        }
        for paper, figures in papers.items():
            for number, figure in enumerate(progress_bar(paper, "figures", figures), 1):
                style.save(figure, folder / f"{paper}-figure-{number}")
