"""Find the kinds of molecular damage that link an oligo's sequence to its failure in storage.

The names in `__all__` are the whole Python interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from damagepath.errors import DamagepathError

if TYPE_CHECKING:
    from damagepath.api.results import Results, load
    from damagepath.api.running import profile, run
    from damagepath.mediation.api import MediationResult, mediate
    from damagepath.scoring.api import Scorer

__version__ = "0.3.0"
__all__ = [
    "DamagepathError",
    "MediationResult",
    "Results",
    "Scorer",
    "__version__",
    "load",
    "mediate",
    "profile",
    "run",
]
_HOMES = {
    "api.results": ("Results", "load"),
    "api.running": ("profile", "run"),
    "mediation.api": ("MediationResult", "mediate"),
    "scoring.api": ("Scorer",),
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `--help` and dry runs do not wait for numpy and pandas.
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"damagepath.{module}"), name)
    raise AttributeError(f"module 'damagepath' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
