"""The typed model of config.yaml."""

import datetime
import re
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator


def _no_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) or hasattr(value, "__fspath__") else value


Number = Annotated[float, BeforeValidator(_no_truth_value)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(_no_truth_value)]
NonNegative = Annotated[float, Field(ge=0), BeforeValidator(_no_truth_value)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_no_truth_value)]
PositiveShare = Annotated[float, Field(gt=0, le=1), BeforeValidator(_no_truth_value)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_no_truth_value)]
Word = Annotated[str, BeforeValidator(_as_text)]
Words = Annotated[list[Word], BeforeValidator(_as_list)]
Auto = Literal["auto"]
Range = Literal["auto", "none"] | tuple[NonNegative, NonNegative]
TimeUnit = Literal["milliseconds", "seconds", "minutes", "half_hours", "hours", "days", "hhmm"]
ModelName = Literal["bipartite", "contact", "simulation", "static_network", "generations", "sis"]
Target = Literal["r0", "final_size", "doubling_days", "transmissibility"]

MODEL_NAMES: tuple[str, ...] = get_args(ModelName)
AUTO_AXIS_POINTS = 200
BASELINE = "No action"
RESERVED_NAMES = {"comparison.html", "logs", "papers"}


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    def plain(self) -> dict[str, Any]:
        return self.model_dump(mode="json", by_alias=True)


class Generate(Section):
    households: Annotated[int, Field(ge=10)] = 20000
    seed: Annotated[int, Field(ge=0)] = 1


class Distribution(Section):
    family: Literal["poisson", "exponential", "power_law", "negative_binomial"]
    size: Annotated[int, Field(ge=2)] = 10000
    mean: Positive | None = None
    scale: Positive | None = None
    exponent: NonNegative | None = None
    cutoff: Positive | None = None
    dispersion: Positive | None = None

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        needed = {
            "poisson": ["mean"],
            "exponential": ["scale"],
            "power_law": ["exponent", "cutoff"],
            "negative_binomial": ["mean", "dispersion"],
        }[self.family]
        if set(self.parameters()) != set(needed):
            raise ValueError(f"the {self.family} family takes {' and '.join(needed)}, and no other parameter")
        return self

    def parameters(self) -> dict[str, float]:
        return self.model_dump(exclude={"family", "size"}, exclude_none=True)


class Dataset(Section):
    name: Word
    label: Word | None = None
    records: Words = Field(default_factory=list)
    generate: Generate | None = None
    distribution: Distribution | None = None
    format: str = "auto"
    persons: Word | None = None
    households: Word | None = None
    locations: Word | None = None
    point_sizes: Word | None = None
    columns: dict[str, Count | str | None] = Field(default_factory=dict)
    time_unit: TimeUnit | None = None
    duration_unit: TimeUnit | None = None
    home_purposes: Words | None = None
    sample_fraction: PositiveShare = 1
    days: Positive | None = None
    stay_minutes: Positive | None = None
    filter: dict[str, Words] = Field(default_factory=dict)
    exclude: dict[str, Words] = Field(default_factory=dict)
    encoding: str | None = None
    delimiter: Literal[",", ";", "|", "tab", "space"] | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    sheet: Word | None = None
    max_rejected_share: Share = 0.05
    synthetic: bool = False

    @field_validator("name")
    @classmethod
    def _fits_a_folder(cls, name: str) -> str:
        unfit = re.search(r"[/\\{}\x00-\x1f]|^[.\s-]|\s$|^$", name) or len(name.encode()) > 120
        if unfit or name.casefold() in RESERVED_NAMES:
            raise ValueError(
                f"{name!r} cannot name a results folder. Use a short name without slashes, braces or a "
                "leading dot or dash, and put the name for readers in 'label'"
            )
        return name

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(map(bool, (self.records, self.generate, self.distribution))) != 1:
            raise ValueError("give exactly one of 'records' (your files), 'generate' and 'distribution'")
        if len(set(self.records)) < len(self.records):
            raise ValueError("'records' lists a file twice: list each once")
        return self

    def files(self) -> list[str]:
        side_files = (self.persons, self.households, self.locations, self.point_sizes)
        return [*self.records, *(file for file in side_files if file)]


class Contacts(Section):
    slot_minutes: Annotated[float, Field(ge=1 / 60, le=10080), BeforeValidator(_no_truth_value)] = 60
    presence: Literal["instant", "overlap"] = "instant"

    @field_validator("slot_minutes")
    @classmethod
    def _whole_seconds(cls, minutes: float) -> float:
        if abs(minutes * 60 - round(minutes * 60)) > 0.01:
            raise ValueError("a slot should last a whole number of seconds")
        return minutes


class Calibration(Section):
    target: Target = "r0"
    value: Positive = 2

    @model_validator(mode="after")
    def _final_size_is_a_share(self) -> Self:
        if self.target == "final_size" and self.value >= 1:
            raise ValueError(f"a final_size is a share below 1, not {self.value:g}: write 30% as 0.3")
        return self


class Disease(Section):
    infectious_days: Positive = 4
    latent_days: NonNegative = 0
    initial_households: Positive = 1
    calibrate: Calibration = Calibration()


class Span(Section):
    start: Number = Field(alias="from")
    to: Number
    points: Annotated[int, Field(ge=2)] = AUTO_AXIS_POINTS

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.start >= self.to:
            raise ValueError("'from' should be below 'to'")
        return self


Axis = Auto | Annotated[list[Number], Field(min_length=1)] | Span


class Maps(Section):
    transmissibility: Axis = "auto"
    recovery_rate: Axis = "auto"
    alpha: Axis = "auto"
    delay_days: Axis = "auto"

    @field_validator("*")
    @classmethod
    def _within_bounds(cls, axis: Axis, info: Any) -> Axis:
        values = [axis.start, axis.to] if isinstance(axis, Span) else [] if axis == "auto" else axis
        for value in values:
            if info.field_name == "alpha" and not 0 <= value <= 1:
                raise ValueError(f"α = {value:g} is out of range: use values from 0 (all closed) to 1 (all open)")
            if info.field_name == "recovery_rate" and value <= 0:
                raise ValueError(f"{value:g} is out of range: use rates above 0")
            if value < 0:
                raise ValueError(f"{value:g} is out of range: use values of 0 or more")
        return axis

    def points(self, name: str) -> int:
        axis = getattr(self, name)
        return axis.points if isinstance(axis, Span) else AUTO_AXIS_POINTS if axis == "auto" else len(axis)


class Vaccination(Section):
    share: Share
    order: Literal["random", "most_connected"] = "random"
    efficacy: Share = 1


class Scenario(Section):
    name: Annotated[str, Field(min_length=1), BeforeValidator(_as_text)]
    datasets: Annotated[list[Word], Field(min_length=1), BeforeValidator(_as_list)] | None = None
    lpps: Share | None = None
    close_above: NonNegative | None = None
    cap: Annotated[float, Field(ge=1)] | None = None
    close_purposes: dict[Word, Share] = Field(default_factory=dict)
    close_venues: Words = Field(default_factory=list)
    cut_visits: Share | None = None
    vaccinate: Vaccination | None = None
    start_day: NonNegative | None = None
    start_prevalence: PositiveShare | None = None
    duration_days: NonNegative | None = None
    end_prevalence: PositiveShare | None = None

    @field_validator("close_purposes", mode="before")
    @classmethod
    def _a_list_closes_whole_purposes(cls, purposes: Any) -> Any:
        if isinstance(purposes, dict):
            return purposes
        return dict.fromkeys(map(str, _as_list(purposes)), 1)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.start_day is not None and self.start_prevalence is not None:
            raise ValueError("give 'start_day' or 'start_prevalence', not both")
        if self.name == BASELINE:
            raise ValueError(f"'{BASELINE}' is the name of the baseline: choose another")
        strengths = (self.lpps, self.close_above, self.cap, self.cut_visits, self.vaccinate)
        if all(strength is None for strength in strengths) and not (self.close_purposes or self.close_venues):
            raise ValueError(
                "this scenario does nothing. Give it lpps, close_above, cap, close_purposes, close_venues, "
                "cut_visits or vaccinate"
            )
        return self


class Uncertainty(Section):
    target: Range = "auto"
    infectious_days: Range = "auto"
    latent_days: Range = "auto"
    samples: Annotated[int, Field(ge=2, le=10000)] = 24


class Simulation(Section):
    runs: Auto | Count = "auto"
    attempts: Count = 2000
    major_outbreak_share: PositiveShare = 0.01


class Impact(Section):
    household_size: Auto | Annotated[float, Field(ge=1)] = "auto"
    home_attack_rate: Share = 0.75
    admission_ratio: Share | None = None


class Networks(Section):
    sample_households: Count = 20000
    finite_size: bool = True
    by_degree: bool = True
    non_transmitting_links: bool = False


class Report(Section):
    title: Word = "Epidemic planning report"
    agency: Word | None = None
    disease: Word | None = None
    start_date: datetime.date | None = None
    min_cell_households: Count = 10
    fonts: Word | None = None


class Compute(Section):
    memory_mb: Annotated[int, Field(ge=500)] = 1500
    parts: Auto | Count = "auto"
    simulation_batches: Auto | Count = "auto"


class Limits(Section):
    stay_days: Annotated[float, Field(gt=0, le=10000)] = 100
    span_days: Annotated[float, Field(gt=0, le=10000)] = 3660  # times are kept as 32-bit seconds
    line_bytes: Count = 1_000_000
    xml_depth: Count = 100
    unpacked_gb: Positive = 1000
    unpacked_ratio: Positive = 200
    map_cells: Count = 1_000_000


def _first_repeat(names: list[str]) -> str | None:
    folded = [name.casefold() for name in names]
    return next((name for index, name in enumerate(names) if folded[index] in folded[:index]), None)


class Config(Section):
    results: Annotated[str, Field(pattern=r"^[^{}]+$"), BeforeValidator(_as_text)] = "results"
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 1
    datasets: Annotated[list[Dataset], Field(min_length=1)] = Field(
        default_factory=lambda: [Dataset(name="demo", label="Demo city", generate=Generate())]
    )
    contacts: Contacts = Contacts()
    disease: Disease = Disease()
    models: Auto | Annotated[list[ModelName], Field(min_length=1)] = "auto"
    maps: Maps = Maps()
    scenarios: Auto | list[Scenario] = "auto"
    uncertainty: Uncertainty = Uncertainty()
    simulation: Simulation = Simulation()
    impact: Impact = Impact()
    networks: Networks = Networks()
    report: Report = Report()
    compute: Compute = Compute()
    limits: Limits = Limits()

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        if repeat := _first_repeat([dataset.name for dataset in self.datasets]):
            raise ValueError(f"datasets: two are named {repeat!r}. Give each its own name")
        if repeat := _first_repeat([scenario.name for scenario in self.named_scenarios()]):
            raise ValueError(f"scenarios: two are named {repeat!r}. Give each its own name")
        return self

    @model_validator(mode="after")
    def _maps_fit(self) -> Self:
        for across, down in (("transmissibility", "recovery_rate"), ("alpha", "delay_days")):
            cells = self.maps.points(across) * self.maps.points(down)
            if cells > self.limits.map_cells:
                raise ValueError(
                    f"maps: {across} by {down} makes {cells:,} cells. Use fewer points, or raise "
                    f"limits.map_cells ({self.limits.map_cells:,})"
                )
        return self

    @model_validator(mode="after")
    def _ranges_hold_their_values(self) -> Self:
        for key, value in self.uncertain_values().items():
            span = getattr(self.uncertainty, key)
            if isinstance(span, str):
                continue
            if not span[0] <= value <= span[1]:
                raise ValueError(f"uncertainty.{key}: give [low, high] around the value in 'disease', {value:g}")
            if span[0] == 0 and key != "latent_days":
                raise ValueError(f"uncertainty.{key}: the low end should be above 0")
        return self

    def uncertain_values(self) -> dict[str, float]:
        return {
            "target": self.disease.calibrate.value,
            "infectious_days": self.disease.infectious_days,
            "latent_days": self.disease.latent_days,
        }

    def named_scenarios(self) -> list[Scenario]:
        return [] if self.scenarios == "auto" else self.scenarios

    def wanted_models(self) -> list[str]:
        return [name for name in MODEL_NAMES if self.models == "auto" or name in self.models]
