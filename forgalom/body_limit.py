"""Limit the request body that daphne stores, since it stores all of it before Django runs."""

from typing import Any

from daphne import http_protocol

from forgalom.middleware.limits import LARGEST_UPLOAD, largest_body
from lines.timetable.files import MEGABYTE

_FAR_TOO_LARGE = (
    "HTTP/1.1 413 Content Too Large\r\nConnection: close\r\nContent-Type: text/plain\r\n\r\n"
    "A request may be {most} MB at most. Nothing was recorded.\n"
)


class BoundedRequest(http_protocol.WebRequest):  # type: ignore[misc]
    """This request drops data beyond the limit as it arrives. Django then refuses it by length.

    A sender that is cut off sees a broken connection and no reason. The connection is therefore
    closed early only if the body is larger than any page accepts.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        # Twisted would parse a form, on the event loop, that only Django reads.
        super().__init__(*arguments, **options, parsePOSTFormSubmission=False)
        self.received = self.most = 0

    def gotLength(self, length: int | None) -> None:  # noqa: N802
        super().gotLength(length)
        path, kind = self.channel._path, self.getHeader(b"content-type") or b""
        self.most = largest_body(path.decode("latin-1"), kind.decode("latin-1"))
        if length and length > LARGEST_UPLOAD:
            self._cut_off()

    def handleContentChunk(self, data: bytes) -> None:  # noqa: N802
        self.received += len(data)
        if self.received <= self.most:
            super().handleContentChunk(data)
        elif self.received - len(data) <= LARGEST_UPLOAD < self.received:
            self._cut_off()

    def process(self) -> Any:
        if self.received > LARGEST_UPLOAD:
            return None
        if self.received:
            # A chunked body states no length, and Django needs one.
            self.requestHeaders.setRawHeaders(b"content-length", [b"%d" % self.received])
        return super().process()

    def _cut_off(self) -> None:
        self.transport.write(_FAR_TOO_LARGE.format(most=self.most // MEGABYTE).encode())
        self.transport.loseConnection()


def limit_bodies() -> None:
    """Replace daphne's request class by name, because daphne has no setting for it."""
    http_protocol.WebRequest = BoundedRequest
