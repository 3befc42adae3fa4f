"""Fetches stays from a Pulseward server."""

import csv
import dataclasses
import http.client
import io
import json
import os
import ssl
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .errors import Error, ServerError
from .results import Table

_CHUNK_BYTES = 1 << 16


@dataclasses.dataclass(frozen=True)
class Stay:
    """An admission as the API describes it, and its tables as they are exported."""

    admission: dict[str, Any]
    vitals: Table
    alarms: Table


def _column_of(cells: list[str]) -> NDArray[Any]:
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return np.array(cells, dtype=object)


class Client:
    """`ca` is the ward's ca.crt. To fetch a stay, the token needs the role nurse.

    Times are milliseconds since 1970. A server that cannot be reached raises OSError.
    """

    def __init__(self, url: str, token: str, *, ca: str | os.PathLike[str] | None = None,
                 timeout_s: float = 60) -> None:
        if urllib.parse.urlsplit(url).scheme != "https":
            raise Error(f"a token is only sent over HTTPS, so {url} must begin https://")
        self._url = url.rstrip("/")
        self._token = token.strip()
        self._tls = ssl.create_default_context(cafile=ca)
        self._timeout_s = timeout_s

    def admissions(self, *, ward: str | None = None, bed: str | None = None,
                   search: str | None = None, before_ms: int | None = None) -> list[dict[str, Any]]:
        """The newest 100 that match. `search` is part of a name, or a record number."""
        with self._get(ward=ward, bed=bed, search=search, before_ms=before_ms) as response:
            return list(json.load(response)["admissions"])

    def stay(self, admission: int | str, *, from_ms: int | None = None,
             to_ms: int | None = None) -> Stay:
        """The vitals of each second and the alarms, of a whole stay or of a span."""
        with self._get(admission) as response:
            described = json.load(response)
        return Stay(described, self._table(admission, "vitals", from_ms, to_ms),
                    self._table(admission, "alarms", from_ms, to_ms))

    def save_waves(self, admission: int | str, path: str | os.PathLike[str], *,
                   format: Literal["bdf", "edf", "csv"] = "bdf", from_ms: int | None = None,
                   to_ms: int | None = None, anonymous: bool = False) -> Path:
        """Writes the waveforms to a new file for `analyze`, which only its owner can read."""
        with self._get(admission, "export", format=format, from_ms=from_ms, to_ms=to_ms,
                       anonymous=1 if anonymous else None) as response:
            with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                try:
                    while chunk := response.read(_CHUNK_BYTES):
                        file.write(chunk)
                    if response.length:
                        raise Error("the server stopped before the end of the waveforms")
                except BaseException:
                    os.unlink(path)
                    raise
        return Path(path)

    def _table(self, admission: int | str, name: str, from_ms: int | None,
               to_ms: int | None) -> Table:
        with self._get(admission, "export", format=name, from_ms=from_ms, to_ms=to_ms) as response:
            names, *rows = csv.reader(io.StringIO(response.read().decode("utf-8-sig"), newline=""))
        return {name: _column_of([row[i] for row in rows]) for i, name in enumerate(names)}

    def _get(self, *steps: int | str, **query: object) -> http.client.HTTPResponse:
        path = "".join(f"/{urllib.parse.quote(str(step), safe='')}" for step in steps)
        given = {name: value for name, value in query.items() if value is not None}
        request = urllib.request.Request(
            f"{self._url}/api/v1/admissions{path}?{urllib.parse.urlencode(given)}")
        request.add_unredirected_header("Authorization", f"Bearer {self._token}")
        try:
            response: http.client.HTTPResponse = urllib.request.urlopen(
                request, timeout=self._timeout_s, context=self._tls)
        except urllib.error.HTTPError as refusal:
            with refusal:
                is_json = refusal.headers.get_content_type() == "application/json"
                message = json.load(refusal).get("error") if is_json else None
                raise ServerError(message or refusal.reason, refusal.code) from None
        return response
