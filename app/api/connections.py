"""Limits on callers' connections, which would otherwise hold memory and file descriptors without end."""

import asyncio
import logging
import math
import sys
import time
from contextlib import suppress
from typing import ClassVar

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

_LONGEST_HEAD = 64 * 1024
# The headers must end this soon after the connection opens, or after a later request's first byte.
_HEAD_SECONDS = 10
# An answer is broken off if none of it is read for this long, or if its key leaves more than this unread.
_UNREAD_SECONDS, _UNREAD_BYTES = 60, 128 << 20
_WANTED_DESCRIPTORS = 16_384
# These are kept for the database, the broker, temporary files and the pipes to helpers and workers.
_OWN_DESCRIPTORS = 256
_BUSY_SHARE = 7 / 8
_WARNING_SECONDS = 60

log = logging.getLogger(__name__)


def make_room_for_connections() -> float:
    """Raise this process's limit on descriptors where it may, and return how many connections fit."""
    if sys.platform == "win32":
        return math.inf
    import resource

    soft, hard = (
        math.inf if limit == resource.RLIM_INFINITY else limit
        for limit in resource.getrlimit(resource.RLIMIT_NOFILE)
    )
    if soft < (wanted := int(min(_WANTED_DESCRIPTORS, hard))):
        with suppress(OSError, ValueError):  # macOS has a further limit of its own.
            resource.setrlimit(
                resource.RLIMIT_NOFILE, (wanted, resource.getrlimit(resource.RLIMIT_NOFILE)[1])
            )
            soft = wanted
    return max(soft - _OWN_DESCRIPTORS, soft / 2)


def most_requests(connections: float) -> int:
    """How many of the connections the keys' unanswered requests may hold.

    The rest can always be closed for a newcomer, so a health check or another key still gets in.
    """
    return int(min(_BUSY_SHARE * connections, sys.maxsize))


class LimitedProtocol(HttpToolsProtocol):
    """Uvicorn has no limit on headers, on the wait for them, on connections or on answers that go unread."""

    most_connections: ClassVar[float] = math.inf
    # These connections have no request in progress, and the oldest comes first.
    _idle: ClassVar[dict["LimitedProtocol", None]] = {}
    # These hold more of an answer than their callers have read, and the oldest comes first.
    _unread: ClassVar[dict["LimitedProtocol", asyncio.TimerHandle]] = {}
    _warned_at: ClassVar[float] = -math.inf

    _head_bytes = 0
    _head_timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._idle[self] = None
        self._expect_head()
        if len(self.connections) > self.most_connections:
            self._close_the_idlest()

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_idling()
        self._stop_watching_the_reader()
        super().connection_lost(exc)

    def pause_writing(self) -> None:
        super().pause_writing()
        self._watch_the_reader(math.inf)
        own = [each for each in self._unread if each._owner == self._owner]
        while len(own) > 1 and sum(each.transport.get_write_buffer_size() for each in own) > _UNREAD_BYTES:
            own.pop(0)._break_off()

    def resume_writing(self) -> None:
        self._stop_watching_the_reader()
        super().resume_writing()

    def data_received(self, data: bytes) -> None:
        self._head_bytes += len(data)
        super().data_received(data)
        if self._head_bytes > _LONGEST_HEAD and not self.transport.is_closing():
            self.send_400_response(f"The limit of a request's URL and headers is {_LONGEST_HEAD} bytes.")
        elif self in self._idle:  # Any byte stops uvicorn's own timer.
            self._expect_head()

    def on_headers_complete(self) -> None:
        self._head_bytes = 0
        self._stop_idling()
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._head_bytes = 0
        # A caller may go on sending a body that has been refused, and read the answer only afterwards.
        self._cancel_head_timer()
        super().on_body(body)

    def on_response_complete(self) -> None:
        if not (self.pipeline or self.transport.is_closing()):
            self._idle[self] = None
        super().on_response_complete()

    @property
    def _owner(self) -> object:
        return self.scope and self.scope.get("state", {}).get("owner")

    def _watch_the_reader(self, unread_before: float) -> None:
        if (unread := self.transport.get_write_buffer_size()) < unread_before:
            self._unread[self] = self.loop.call_later(_UNREAD_SECONDS, self._watch_the_reader, unread)
        else:
            self._break_off()

    def _stop_watching_the_reader(self) -> None:
        if timer := self._unread.pop(self, None):
            timer.cancel()

    def _break_off(self) -> None:
        log.info("Broke off an answer, of which %d bytes were unread", self.transport.get_write_buffer_size())
        self._stop_watching_the_reader()
        self.transport.abort()

    def _expect_head(self) -> None:
        self._head_timer = self._head_timer or self.loop.call_later(_HEAD_SECONDS, self.transport.close)

    def _cancel_head_timer(self) -> None:
        if self._head_timer:
            self._head_timer.cancel()
            self._head_timer = None

    def _stop_idling(self) -> None:
        self._idle.pop(self, None)
        self._cancel_head_timer()

    def _close_the_idlest(self) -> None:
        """That is this one itself, if all the others are being answered."""
        idlest = next(iter(self._idle))
        idlest._stop_idling()
        self.connections.discard(idlest)
        # `close` would keep the descriptor for as long as the caller left an answer unread.
        idlest.transport.abort()
        if time.monotonic() - self._warned_at > _WARNING_SECONDS:
            LimitedProtocol._warned_at = time.monotonic()
            log.warning(
                "The server has its limit of %d connections, and closes the idlest for each new one. "
                "For more, raise its limit on open files (ulimit -n).",
                self.most_connections,
            )
