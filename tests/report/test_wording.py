"""The text stays true whatever the results are."""

import pandas as pd
import pytest
from venuemix.report import words
from venuemix.report.content import report_document
from venuemix.report.document import KeyFigures, Table
from venuemix.stages.reporting import load_results

from tests.helpers.cities import HOUR
from tests.helpers.runs import DEMO, quick_config, run_stages


class Report:
    def __init__(self, folder, *datasets, **sections):
        self.results = load_results(run_stages(folder / "results", quick_config(*datasets, **sections)))
        self.sections = report_document(self.results, {}).sections
        self.first_page, self.options, self.maps, self.data, self.annex = (
            " ".join(getattr(block, "text", "") for block in section.blocks) for section in self.sections
        )

    def rows(self, name):
        blocks = (block for section in self.sections for block in section.blocks)
        return {
            row[0]: row for block in blocks if isinstance(block, Table) and block.name == name for row in block.rows
        }

    def key_figures(self):
        return {
            entry[0]: entry[1:]
            for block in self.sections[0].blocks
            if isinstance(block, KeyFigures)
            for entry in block.entries
        }


def test_the_first_page_quotes_the_tables(tmp_path):
    report = Report(tmp_path, report={"start_date": "2027-01-01"}, disease={"calibrate": {"value": 3}})
    rows = report.results.measures
    best = rows[rows.visits_lost > 0].sort_values("visits_lost").nlargest(1, "averted").iloc[0]
    _, lost, _, averted, *_ = report.rows("scenarios")[best.scenario]
    assert f"“{best.scenario}”" in report.first_page
    assert (
        f"averts most: {averted.split()[0]} " in report.first_page
        and f"at a loss of {lost} of visits" in report.first_page
    )
    assert f"must start by {report.rows('deadlines')[best.scenario][1]}" in report.first_page
    assert f"infects {report.rows('scenarios')['No action'][2].split()[0]} " in report.first_page
    assert "not forecasts" in report.first_page and "synthetic" in report.first_page
    assert "Jan 2027" in report.key_figures()["Date of the peak"][0]
    assert all(" to " in span for _, span in report.key_figures().values()) and len(report.key_figures()) == 5


def test_no_epidemic(tmp_path):
    report = Report(tmp_path, disease={"calibrate": {"value": 0.9}})
    assert "there is no epidemic" in report.first_page and "R0 may be as high as 1.0" in report.first_page
    assert "averts most" not in report.first_page and not report.key_figures()
    assert "agree well" in report.first_page and "each scenario" not in report.annex
    assert report.options == "Left out: this part, because there is no epidemic to avert."


def test_no_policy_works(tmp_path):
    report = Report(
        tmp_path, scenarios=[{"name": "Token", "cut_visits": 0.002}, {"name": "Late", "cap": 1, "start_day": 900}]
    )
    assert "None of the measures tested works" in report.first_page
    assert "averts most" not in report.first_page and "must start by" not in report.first_page
    assert [row[1] for row in report.rows("deadlines").values()].count("none") == 1


def test_the_equations_and_the_simulation_disagree(tmp_path):
    cliques = pd.DataFrame({"household": range(900), "purpose": "work", "start": 0, "duration": 8 * HOUR})
    cliques.assign(location=cliques.household // 5).to_csv(tmp_path / "a.csv", index=False)
    report = Report(tmp_path, {"name": "cliques", "records": tmp_path / "a.csv", "sample_fraction": 0.5})
    assert "none of 150 introductions grew into a major outbreak" in report.first_page
    assert "The two disagree" in report.first_page and "agree well" not in report.first_page
    assert "holds 0.56% of households" in report.first_page and "a sample of 50%" in report.first_page
    assert "do not rely on the maps" in report.maps
    assert report.results.models["simulation"]["final_size"] == 0 and report.rows("ode_check")["Infected"][-1] == "poor"


def test_a_sample_says_what_its_days_count_from(tmp_path):
    report = Report(tmp_path, DEMO | {"sample_fraction": 0.1}, disease={"calibrate": {"value": 3}}, scenarios=[])
    assert (
        f"joins the city's epidemic on day {report.results.models['simulation']['lead_days']:.0f}" in report.first_page
    )


def test_near_the_threshold_cases_may_never_double(tmp_path):
    report = Report(tmp_path, disease={"calibrate": {"value": 1.05}}, models=["contact"], scenarios=[])
    assert report.key_figures()["Days for early cases to double"][1].endswith(" to never")


def test_only_vaccination_works(tmp_path):
    scenarios = [{"name": "Token", "cut_visits": 0.002}, {"name": "Jab", "vaccinate": {"share": 0.6}}]
    assert "No closure tested works: the best, “Token”" in Report(tmp_path, scenarios=scenarios).first_page


def test_a_source_without_places(tmp_path):
    (tmp_path / "a.csv").write_text("degree,count\n0,100\n4,700\n20,200")
    scenarios = [{"name": "Schools", "close_purposes": ["school"]}, {"name": "Stay in", "cut_visits": 0.4}]
    report = Report(tmp_path, {"name": "rates", "records": tmp_path / "a.csv"}, scenarios=scenarios)
    assert "could not be checked by simulation" in report.first_page and "“Stay in”" in report.first_page
    assert "Left out: “Schools”, because it closes places" in report.options
    assert "Left out: the quarantine map, because this source has no places" in report.maps
    assert "Left out: the bipartite model" in report.annex and "Left out: the simulation" in report.annex
    assert list(report.results.models) == ["contact", "static_network", "generations", "sis"]


@pytest.mark.parametrize("model", ["bipartite", "static_network", "generations", "sis"])
def test_any_one_model_gives_a_report(model, tmp_path):
    layout = run_stages(tmp_path, quick_config(models=[model]), draw=True)
    assert "policies are compared with the contact model" in layout.report("html").read_text()


@pytest.mark.parametrize(
    ("share", "text"),
    [(0, "0%"), (1, "100%"), (0.9999, "99.9%"), (1e-6, "<0.01%"), (0.0123, "1.2%"), (-0.25, "−25%"), (None, "–")],
)
def test_shares_are_never_rounded_to_all_or_nothing(share, text):
    assert words.percent(share) == text
