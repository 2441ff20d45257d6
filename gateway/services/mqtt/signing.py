"""Signs a message for one topic, so that it can be neither forged nor moved to another."""

import hmac
import re
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from specs.errors import InputError
from specs.files.text import read_text

LEAST_SECRET_BYTES = 32
MOST_MESSAGE_BYTES = 2**20
_ENVELOPE = re.compile(rb'\{"signature":"([0-9a-f]{64})","message":(.*)\}', re.DOTALL)

Model = TypeVar("Model", bound=BaseModel)


def read_password(file: str) -> str:
    """As text, so that it is the same whichever editor saved it."""
    try:
        return read_text(file, 2**20).rstrip("\n")
    except InputError as error:
        raise ValueError(str(error)) from None


def read_secret(file: str) -> bytes:
    if len(secret := read_password(file).strip().encode()) < LEAST_SECRET_BYTES:
        raise ValueError(f"{file} is too short for a secret; make one with `openssl rand -hex 32`")
    return secret


def sealed(secret: bytes | None, topic: str, message: BaseModel) -> bytes:
    body = message.model_dump_json().encode()
    signature = b'"%s"' % _signature(secret, topic, body) if secret else b"null"
    return b'{"signature":%s,"message":%s}' % (signature, body)


def opened(secret: bytes, topic: str, payload: bytes, kind: type[Model]) -> Model | None:
    """None unless it is genuine. Nothing of it is parsed before that is known."""
    found = len(payload) <= MOST_MESSAGE_BYTES and _ENVELOPE.fullmatch(payload)
    if not (found and hmac.compare_digest(found[1], _signature(secret, topic, found[2]))):
        return None
    try:
        return kind.model_validate_json(found[2], extra="ignore")
    except ValidationError:
        return None


def _signature(secret: bytes, topic: str, body: bytes) -> bytes:
    return hmac.digest(secret, topic.encode() + b"\n" + body, "sha256").hex().encode()
