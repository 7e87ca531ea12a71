"""The stages that draw the figures and write the reports."""

from venuemix import storage
from venuemix.config import Config
from venuemix.report import comparison as comparing
from venuemix.report import figures, html, pdf
from venuemix.report.content import report_document
from venuemix.report.results import Results
from venuemix.stages.files import load_tables
from venuemix.stages.layout import TABLES, Layout


def load_results(layout: Layout) -> Results:
    tables = {name: table for stage in TABLES for name, table in load_tables(layout.work(stage)).items()}
    return Results(storage.read_json(layout.summary), tables)


def report(layout: Layout, config: Config, index: int, count: int) -> None:
    results = load_results(layout)
    with storage.atomic(layout.figures, folder=True) as folder:
        pictures = figures.draw_all(results, folder)
    document = report_document(results, pictures)
    storage.write_text(layout.report("html"), html.render(document))
    with storage.atomic(layout.report("pdf")) as scratch:
        scratch.write_bytes(pdf.render(document, results.config.report.fonts))


def comparison(layout: Layout, config: Config, index: int, count: int) -> None:
    cities = [load_results(Layout(layout.folder / dataset.name)) for dataset in config.datasets]
    storage.write_text(
        layout.folder / "comparison.html", html.render(comparing.comparison_document(cities, config.report))
    )


def papers(layout: Layout, config: Config, index: int, count: int) -> None:
    from venuemix.papers import draw_papers

    with storage.atomic(layout.folder / "papers", folder=True) as folder:
        draw_papers(folder, config.seed)
