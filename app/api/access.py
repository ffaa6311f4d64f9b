"""Who may call: API keys, and without keys a guard against other sites' pages in the user's browser."""

import hashlib
import hmac
import ipaddress
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.api.problems import Problem
from app.settings import Settings

ANONYMOUS = "anonymous"

_bearer = HTTPBearer(auto_error=False, description="One of `CAVITYMAP_API_KEYS`, if the service has any.")


class Gate:
    def __init__(self, settings: Settings) -> None:
        keys = [key.get_secret_value().encode() for key in settings.api_keys]
        # The database names an owner by a slow hash, so that a backup does not give the keys away.
        self._owners = {
            hashlib.sha256(key).digest(): hashlib.pbkdf2_hmac("sha256", key, b"cavitymap", 50_000, 16).hex()
            for key in keys
        }
        self._hosts = {"localhost", *(host.lower() for host in settings.allowed_hosts)}

    def owner(self, request: Request) -> str:
        """The name under which the caller's jobs are stored. Raises a Problem for a stranger."""
        if not self._owners:
            self._refuse_other_sites(request)
            return ANONYMOUS
        scheme, _, key = request.headers.get("authorization", "").partition(" ")
        offered = hashlib.sha256(key.strip().encode("latin-1")).digest()
        matches = [owner for digest, owner in self._owners.items() if hmac.compare_digest(digest, offered)]
        if scheme.lower() != "bearer" or not matches:
            detail = "The API key is missing or wrong. Send it as the header Authorization: Bearer KEY."
            raise Problem(401, "unauthorized", detail, headers={"WWW-Authenticate": "Bearer"})
        return matches[0]

    def _refuse_other_sites(self, request: Request) -> None:
        host = request.headers.get("host", "").lower()
        if not self._is_ours(host):
            detail = "Without API keys, a host name other than localhost must be in CAVITYMAP_ALLOWED_HOSTS."
            raise Problem(403, "host_not_allowed", detail)
        origin = request.headers.get("origin")
        foreign = origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}")
        # Images and scripts are fetched with no Origin. A link that the user follows is harmless.
        embedded = request.headers.get("sec-fetch-site") in ("cross-site", "same-site") and (
            request.headers.get("sec-fetch-dest") != "document"
        )
        if foreign or embedded:
            raise Problem(403, "origin_not_allowed", "Pages of other sites may not call this service.")

    def _is_ours(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
            # DNS rebinding needs a name, so any bare address is safe.
            return name in self._hosts or bool(ipaddress.ip_address(name))
        except ValueError:
            return False


async def _owner(
    request: Request, _: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> str:
    owner: str = request.state.owner
    return owner


Owner = Annotated[str, Depends(_owner)]
