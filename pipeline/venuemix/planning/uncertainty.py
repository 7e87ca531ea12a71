"""Ranges for the disease's parameters, drawn as a Latin hypercube and carried through to intervals."""

from collections.abc import Iterable

import numpy as np

from venuemix.config import Calibration, Config
from venuemix.models.random_mixing import Parameters
from venuemix.planning.model import Model, OutOfReach

AUTO_SPREAD = 0.2
QUANTILES = (0.05, 0.95)


def ranges(config: Config) -> dict[str, tuple[float, float]]:
    found = {}
    for key, value in config.uncertain_values().items():
        stated = getattr(config.uncertainty, key)
        spread = AUTO_SPREAD * value * (stated == "auto")
        if key == "target" and config.disease.calibrate.target == "final_size":
            spread = min(spread, (1 - value) / 2)
        found[key] = (value - spread, value + spread) if isinstance(stated, str) else stated
    return found


def draw_parameters(model: Model, config: Config) -> tuple[list[Parameters], int]:
    """The model calibrated to each draw, and the number of draws whose target it cannot reach."""
    spans, count = ranges(config), config.uncertainty.samples
    if all(low == high for low, high in spans.values()):
        return [model.calibrate(config.disease)], 0
    random = np.random.default_rng([config.seed, 2])
    columns = [low + (high - low) * (random.permutation(count) + 0.5) / count for low, high in spans.values()]
    draws = []
    for target, infectious, latent in np.array(columns).T.tolist():
        calibration = Calibration.model_construct(target=config.disease.calibrate.target, value=target)
        changes = {"calibrate": calibration, "infectious_days": infectious, "latent_days": latent}
        try:
            draws.append(model.calibrate(config.disease.model_copy(update=changes)))
        except OutOfReach:
            continue
    return draws or [model.calibrate(config.disease)], count - len(draws)


def doubling_interval(central: float | None, samples: list[float | None]) -> dict[str, float | None]:
    """A draw that does not grow never doubles. Where those reach the 95% point, there is no upper end."""
    never = 1e300
    found = with_interval("doubling_days", central, (never if days is None else days for days in samples))
    return {name: None if days is None or days > 1e200 else days for name, days in found.items()}


def with_interval(name: str, central: float | None, samples: Iterable[float | None]) -> dict[str, float | None]:
    """A figure with the 5% and 95% points of its samples, widened where need be to hold the figure itself."""
    values = [value for value in samples if value is not None and np.isfinite(value)]
    if central is None or not np.isfinite(central):
        return dict.fromkeys((name, f"{name}_low", f"{name}_high"))
    low, high = np.quantile(values or [central], QUANTILES)
    return {name: float(central), f"{name}_low": float(min(low, central)), f"{name}_high": float(max(high, central))}
