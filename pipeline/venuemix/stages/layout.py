"""Where a data set's results go, and the columns of each table. The Snakefile and the stages both read this."""

from dataclasses import dataclass
from pathlib import Path


def _with_intervals(*names: str) -> str:
    return " ".join(f"{name} {name}_low {name}_high" for name in names)


_COEFFICIENTS = "degree count probability"
_AREA = "households infected_share suppressed"
# For each stage, the tables that it writes. One that does not apply to a city holds only its header.
TABLES = {
    "degrees": dict.fromkeys(
        ("household_degrees", "point_sizes", "household_contacts", "person_locations", "location_persons"),
        _COEFFICIENTS,
    ),
    "epidemics": {
        "final_size_map": "model transmissibility recovery_rate r0 final_size",
        "quarantine_map": "model alpha delay_days final_size points_closed visits_lost",
        "closure_r": "model alpha r points_closed visits_lost",
        "curves": "model day susceptible exposed infectious recovered",
        "simulated_final_size": "ratio r0 final_size contact_final_size major_outbreaks attempts",
        "partner_degrees": _COEFFICIENTS,
        "static_network": "day susceptible infectious recovered new_cases alpha beta infectious_links si_infected",
        "susceptible_degrees": "day degree probability",
        "generations": "generation susceptible infectious removed new_infections transmitting_links "
        "mean_degree_susceptible mean_degree_infectious mean_degree_removed "
        "links_ss links_ii links_rr links_is links_rs links_ri",
        "sis": "day infected infected_early_form infected_equal_degrees",
    },
    "summary": {
        "scenarios": "model scenario measures visits_lost points_closed vaccinated start_day end_day "
        + _with_intervals("final_size", "averted", "people", "peak", "peak_day")
        + " admissions r last_day_for_half infected_by_last_day active_at_end runs",
        "scenario_curves": "model scenario day " + _with_intervals("infectious", "infected"),
        "frontier": "model policy measures visits_lost r " + _with_intervals("final_size", "averted"),
        "least_closure": "policy reaches measures visits_lost r",
        "cost_of_delay": "scenario start_day averted",
        "closed_venues": "scenario venue purpose largest_size visits share_of_its_visits_lost",
        "ode_check": "figure scenario equations simulation gap agreement",
        "infections_by_purpose": "purpose share_of_infections share_of_visits",
        "infections_by_venue": "venue purpose largest_size share_of_infections share_of_visits",
        "infections_by_zone": f"zone {_AREA}",
        "infections_by_cell": f"x y width height {_AREA}",
    },
}


@dataclass(frozen=True)
class Layout:
    folder: Path

    @property
    def stays(self) -> Path:
        return self.folder / "stays"

    @property
    def summary(self) -> Path:
        return self.folder / "summary.json"

    @property
    def config(self) -> Path:
        return self.folder / "config.yaml"

    @property
    def figures(self) -> Path:
        return self.folder / "figures"

    def report(self, suffix: str) -> Path:
        return self.folder / f"report.{suffix}"

    def work(self, name: str) -> Path:
        """What one stage leaves for the next."""
        return self.folder / "work" / name

    def part(self, index: object, count: object) -> Path:
        return self.work(f"part-{index}-of-{count}")

    def batch(self, index: object, count: object) -> Path:
        return self.work(f"runs-{index}-of-{count}")

    def table(self, name: str) -> Path:
        return self.folder / "tables" / f"{name}.csv"

    def tables(self, stage: str) -> list[Path]:
        return [self.table(name) for name in TABLES[stage]]

    def log(self, job: str) -> Path:
        return self.folder / "logs" / f"{job}.log"

    def benchmark(self, job: str) -> Path:
        return self.folder / "logs" / f"{job}.tsv"
