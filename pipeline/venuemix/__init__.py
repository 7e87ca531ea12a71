"""From a city's activity records to epidemic plans. The names here are the public API: see docs/api.md."""

from typing import TYPE_CHECKING, Any

from venuemix.errors import ConvergenceError, InputError

if TYPE_CHECKING:
    from venuemix.api import City, Epidemic, compare_policies, demo_records, fit, load_city, simulate

__version__ = "0.1.0"
__all__ = [
    "City",
    "ConvergenceError",
    "Epidemic",
    "InputError",
    "compare_policies",
    "demo_records",
    "fit",
    "load_city",
    "simulate",
]


def __getattr__(name: str) -> Any:
    """The API loads on first use, so that the command and the Snakefile start quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'venuemix' has no attribute {name!r}")
    from venuemix import api

    return getattr(api, name)
