"""Password hashes. Each call is slow on purpose, so keep it off the event loop."""

import hashlib
import hmac
import secrets
import unicodedata

from gateway.base.errors import RefusedError

SHORTEST, LONGEST = 10, 256
# The OWASP setting for scrypt that takes 16 MB. Each hash records its own, so it can be raised.
_COST = (2**14, 8, 5)


def hashed(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise RefusedError(f"a password needs {SHORTEST} to {LONGEST} characters")
    salt = secrets.token_bytes(16)
    return "$".join(["scrypt", *map(str, _COST), salt.hex(), _scrypt(password, salt, *_COST).hex()])


def matches(password: str, stored: str | None) -> bool:
    """With nothing stored it takes as long, so the time does not tell which names exist."""
    if stored is None:
        _scrypt(password, b"", *_COST)
        return False
    _, *cost, salt, expected = stored.split("$")
    found = _scrypt(password, bytes.fromhex(salt), *map(int, cost))
    return hmac.compare_digest(found.hex(), expected)


def _scrypt(password: str, salt: bytes, n: int, r: int, p: int) -> bytes:
    # A Japanese keyboard may give full-width letters one day and plain ones the next.
    text = unicodedata.normalize("NFKC", password).encode(errors="replace")
    return hashlib.scrypt(text, salt=salt, n=n, r=r, p=p, maxmem=2**27, dklen=32)
