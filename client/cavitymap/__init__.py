"""A client for the cavitymap service."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cavitymap.client import Client, ServiceError, Unreachable

__all__ = ["Client", "ServiceError", "Unreachable"]


def __getattr__(name: str) -> Any:
    # The solver imports the models, and should not pay for httpx.
    if name in __all__:
        return getattr(import_module("cavitymap.client"), name)
    raise AttributeError(f"module 'cavitymap' has no attribute {name!r}")
