"""What the trial has in place of a browser. It needs no library, so that any Python can run the trial."""

import json
import secrets
from collections.abc import Mapping
from http.cookiejar import CookieJar
from typing import Any
from urllib.error import HTTPError
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

_PATIENCE_SECONDS = 300


class Visitor:
    def __init__(self, url: str) -> None:
        self.url = url
        #: The path at which the last request ended.
        self.page = "/"
        self._cookies = CookieJar()
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self._cookies))
        self.get("/settings")

    def get(self, path: str) -> bytes:
        return self._send(Request(self.url + path))

    def json(self, path: str) -> Any:
        return json.loads(self.get(path))

    def post(self, path: str, fields: Mapping[str, str], files: Mapping[str, tuple[str, bytes]] = {}) -> bytes:
        """Send a form as its page would. `files` has each file's name and contents."""
        token = next(cookie.value for cookie in self._cookies if cookie.name == "springqc_csrf")
        parts = [(f'name="{name}"', str(text).encode()) for name, text in {**fields, "csrf": token}.items()]
        parts += [(f'name="{name}"; filename="{file}"', data) for name, (file, data) in files.items()]
        boundary = secrets.token_hex()
        body = b""
        for header, data in parts:
            body += f"--{boundary}\r\nContent-Disposition: form-data; {header}\r\n\r\n".encode() + data + b"\r\n"
        body += f"--{boundary}--\r\n".encode()
        return self._send(Request(self.url + path, body, {"Content-Type": f"multipart/form-data; boundary={boundary}"}))

    def _send(self, request: Request) -> bytes:
        try:
            with self._opener.open(request, timeout=_PATIENCE_SECONDS) as reply:
                self.page = reply.url.removeprefix(self.url)
                return bytes(reply.read())
        except HTTPError as error:
            raise AssertionError(f"{request.full_url}: {error.code} {error.read().decode()}") from error
