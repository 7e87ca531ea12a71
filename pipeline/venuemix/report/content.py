"""The planning report's content, from which both the HTML and the PDF are made."""

from venuemix.report.document import Document, Picture
from venuemix.report.results import Results
from venuemix.report.sections import annex, data, maps, options, summary


def report_document(results: Results, pictures: dict[str, Picture]) -> Document:
    settings = results.config.report
    parts = [summary.section(results), *(part.section(results, pictures) for part in (options, maps, data, annex))]
    return Document(settings.title, " · ".join(filter(None, (results.city, settings.disease, settings.agency))), parts)
