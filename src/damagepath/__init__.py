"""Find the kinds of molecular damage that link an oligo's sequence to its failure in storage.

The names in `__all__` are the whole Python interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from damagepath.errors import DamagepathError

if TYPE_CHECKING:
    from damagepath.mediation.api import MediationResult, mediate
    from damagepath.scoring.api import Scorer

__version__ = "0.2.1"
__all__ = ["DamagepathError", "MediationResult", "Scorer", "__version__", "mediate"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `--help` and dry runs do not wait for numpy and pandas.
    if name in ("MediationResult", "mediate"):
        return getattr(import_module("damagepath.mediation.api"), name)
    if name == "Scorer":
        return import_module("damagepath.scoring.api").Scorer
    raise AttributeError(f"module 'damagepath' has no attribute {name!r}")
