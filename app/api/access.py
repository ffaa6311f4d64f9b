"""Who may call: API keys, and without keys a guard against other sites' pages in the user's browser."""

import hashlib
import hmac
import ipaddress
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request

from app.api.problems import Problem
from app.runtime.settings import Settings

ANONYMOUS = "anonymous"
GUARDED_PATHS = ("/v1/", "/metrics")


def _owner_of(key: bytes) -> str:
    """A slow hash, so that a backup does not give the keys away. Changing it would orphan stored jobs."""
    return hashlib.pbkdf2_hmac("sha256", key, salt=b"cavitymap", iterations=50_000, dklen=16).hex()


class Authenticator:
    def __init__(self, settings: Settings) -> None:
        keys = [key.get_secret_value().encode() for key in settings.api_keys]
        self._owners = {hashlib.sha256(key).digest(): _owner_of(key) for key in keys}
        self._allowed = {host.lower() for host in settings.allowed_hosts}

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
        origin, site = request.headers.get("origin"), request.headers.get("sec-fetch-site")
        foreign = origin is not None and not self._is_our_page(origin.lower(), host, site)
        # Images and scripts are fetched with no Origin. A link that the user follows is harmless.
        embedded = site in ("cross-site", "same-site") and request.headers.get("sec-fetch-dest") != "document"
        if foreign or embedded:
            detail = (
                "Pages of other sites may not call this service. If this is its own page behind a proxy, "
                "put the name in the browser's address into CAVITYMAP_ALLOWED_HOSTS."
            )
            raise Problem(403, "origin_not_allowed", detail)

    def _is_our_page(self, origin: str, host: str, site: str | None) -> bool:
        """A proxy may have replaced `host` with the address behind it, or dropped its port."""
        scheme, _, address = origin.partition("://")
        if scheme not in ("http", "https"):
            return False
        if address == host:
            return True
        # Browsers send Sec-Fetch-Site only over HTTPS and to localhost.
        if site is not None:
            return site == "same-origin" and self._is_ours(address)
        name = _name_in(address)
        on_another_port = host.startswith(f"{name}:")
        return name in self._allowed and not on_another_port

    def _is_ours(self, address: str) -> bool:
        name = _name_in(address)
        try:
            # DNS rebinding needs a name, so any bare address is safe.
            return name == "localhost" or name in self._allowed or bool(ipaddress.ip_address(name))
        except ValueError:
            return False


def _name_in(address: str) -> str:
    try:
        return urlsplit(f"//{address}").hostname or ""
    except ValueError:
        return ""


async def _owner(request: Request) -> str:
    owner: str = request.state.owner
    return owner


Owner = Annotated[str, Depends(_owner)]
