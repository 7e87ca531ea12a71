"""One city's results, as the figures and the text look them up."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from venuemix.config import BASELINE, Config
from venuemix.report import words

MODEL_TITLES = {
    "bipartite": "bipartite equations",
    "contact": "contact equations",
    "simulation": "simulation",
    "static_network": "static-network equations",
    "generations": "generation equations",
    "sis": "SIS equations",
}


@dataclass(frozen=True)
class Results:
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]

    @cached_property
    def config(self) -> Config:
        return Config.model_validate(self.summary["provenance"]["config"])

    @property
    def city(self) -> str:
        return self.config.datasets[0].label or self.summary["name"]

    @property
    def structure(self) -> dict[str, Any]:
        return self.summary["structure"]

    @property
    def outlook(self) -> dict[str, Any]:
        return self.summary["outlook"]

    @property
    def models(self) -> dict[str, dict[str, Any]]:
        return self.summary["models"]

    @property
    def units(self) -> str:
        return "households" if self.structure["unit"] == "household" else "people"

    @property
    def unit(self) -> str:
        return self.structure["unit"]

    @property
    def loss(self) -> str:
        """What a closure costs. A source without places has no visits of its own to count."""
        return "visits" if self.structure["has_places"] else "outings"

    def of(self, table: str, model: str) -> pd.DataFrame:
        return self.tables[table][self.tables[table]["model"] == model]

    def models_in(self, table: str) -> list[str]:
        return list(self.tables[table]["model"].unique())

    @property
    def scenarios(self) -> pd.DataFrame:
        """By the model that the headline figures rest on, the baseline first."""
        return self.of("scenarios", self.outlook["basis"])

    @property
    def measures(self) -> pd.DataFrame:
        return self.scenarios[self.scenarios["scenario"] != BASELINE]

    @cached_property
    def planned(self) -> dict[str, dict[str, Any]]:
        """Each scenario's keys, by its name."""
        return {keys["name"]: keys for keys in self.summary["policies"]["scenarios"]}

    @property
    def has_options(self) -> bool:
        return self.outlook["epidemic"] and len(self.measures) > 0

    def by_equations(self, scenario: str) -> pd.Series:
        return self.of("scenarios", "contact").set_index("scenario").loc[scenario]

    def day(self, day: float) -> str:
        return words.day(day, self.config.report.start_date)

    def households(self, share: float) -> str:
        return words.count(share * self.structure["population"])
