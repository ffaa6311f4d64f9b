"""A client for the cavitymap service. Where the service is installed, `cavitymap.fit` is its solver."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["Client", "ServiceError", "Unreachable"]

if TYPE_CHECKING:
    from cavitymap.client import Client, ServiceError, Unreachable

    def fit(points: Any, **fields: Any) -> Any:
        """`solver.fit`, which comes with the service and not with the client alone."""

else:

    def __getattr__(name):
        # The solver imports the models, and should not pay for httpx.
        if name in __all__:
            return getattr(import_module("cavitymap.client"), name)
        if name == "fit":
            return _installed_solver().fit
        raise AttributeError(f"module 'cavitymap' has no attribute {name!r}")


def _installed_solver() -> Any:
    """Looks before it imports, since `solver` may as well be the caller's own script."""
    from importlib.metadata import distributions
    from importlib.util import find_spec

    found = find_spec("solver") if any(distributions(name="cavitymap")) else None
    if found is None:
        raise ImportError(
            "cavitymap.fit is the local solver, and only the client is installed. Submit to a service with "
            "cavitymap.Client, or replace the cavitymap-client distribution with the whole cavitymap."
        )
    if not (found.submodule_search_locations and hasattr(import_module("solver"), "ConformalMap")):
        raise ImportError(f"{found.origin} hides cavitymap's own solver package. Give it another name.")
    return import_module("solver")
