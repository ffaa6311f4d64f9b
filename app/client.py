"""The client, for programs that import it from here. It lives in the `cavitymap` package."""

from cavitymap.client import Client, ServiceError, Unreachable

__all__ = ["Client", "ServiceError", "Unreachable"]
