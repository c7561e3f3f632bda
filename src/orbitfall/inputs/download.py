"""The only code that touches the network, and only for `orbitfall weather update`."""

import http.client
import urllib.request

from orbitfall import limits
from orbitfall.errors import InputError, quoted

_TIMEOUT_S = 60


def fetch(url: str) -> bytes:
    if not url.startswith(("https://", "http://")):
        raise InputError(f"--url is {quoted(url)}. Give an https address, or use 'weather import' for a file.")
    try:
        request = urllib.request.Request(url, headers={"User-Agent": "orbitfall"})
        with urllib.request.urlopen(request, timeout=_TIMEOUT_S) as response:
            content: bytes = response.read(limits.FILE_BYTES + 1)
            if len(content) > limits.FILE_BYTES:
                raise ValueError(f"it is over {limits.FILE_BYTES / 1e6:g} MB")
            if response.length:
                raise ValueError(f"it stopped {response.length} bytes short")
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(
            f"{url}: the download failed ({error}), and nothing was changed. "
            "Try again, or fetch the file yourself and use 'orbitfall weather import'."
        ) from None
    return content
