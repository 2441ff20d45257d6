"""Turns a user's file into text, whatever saved it."""

import codecs
import re
from pathlib import Path

from specs.errors import InputError

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_JAPANESE, _WESTERN = "cp932", "cp1252"
_JAPANESE_WORD = re.compile(r"[\u3000-\u9fff\uff01-\uff5e]{2}|[\uff66-\uff9f]{4}")
_WESTERN_WORD = re.compile(r"[A-Za-z][À-ÿ’]|[À-ÿ“][A-Za-z]|[\d ][°–—€£§±µ×]")
_SAMPLE_BYTES = 65_536


def read_bytes(path: Path | str, most_bytes: int) -> bytes:
    """Reads no further than the limit, so a device or a huge file is refused at once."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(most_bytes + 1)
    except FileNotFoundError:
        raise InputError.at(path, None, "there is no such file; check the name") from None
    except IsADirectoryError:
        raise InputError.at(path, None, "this is a folder; name a file in it") from None
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {error.strerror}") from None
    if len(data) > most_bytes:
        raise InputError.at(
            path, None, f"the file is larger than the limit of {most_bytes / 2**20:g} MB"
        )
    return data


def read_text(path: Path | str, most_bytes: int, encoding: str | None = None) -> str:
    return decode(read_bytes(path, most_bytes), path, encoding)


def decode(data: bytes, file: Path | str, encoding: str | None = None) -> str:
    """UTF-8, UTF-16, Shift_JIS or Windows-1252. Every line of the result ends in a line feed."""
    encoding = encoding or _encoding_of(data, file)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError.at(file, None, f"'{encoding}' is not a text encoding") from None
    except UnicodeDecodeError as error:
        raise _undecodable(data, file, error.start, f"this is not valid {encoding}") from None
    if "\0" in text:
        raise InputError.at(file, None, "this is not a text file; save it as UTF-8 text")
    # DOS tools end a file with Ctrl-Z.
    return re.sub(r"\r*\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _encoding_of(data: bytes, file: Path | str) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 4 * min(even, odd) + len(head) // 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if b"\0" in head:
        return "latin-1"  # Binary, which `decode` then says.
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        return _code_page(data, file, error.start)
    return "utf-8"


def _code_page(data: bytes, file: Path | str, first_odd: int) -> str:
    readable = data.decode("utf-8", "ignore")
    if len(readable.encode()) - len(readable) > 2 * (len(data) - len(readable.encode())):
        raise _undecodable(data, file, first_odd, "this line is not UTF-8, as the rest is")
    able = [page for page in (_JAPANESE, _WESTERN) if _decodes(data, page)]
    if len(able) == 1:
        return able[0]
    if able:
        # Most of a site file is ASCII, which leaves a statistical guess too little to go on.
        if _JAPANESE_WORD.search(data.decode(_JAPANESE)):
            return _JAPANESE
        if _WESTERN_WORD.search(data.decode(_WESTERN)):
            return _WESTERN
        from charset_normalizer import from_bytes

        odd_lines = b"\n".join(line for line in data.splitlines() if not line.isascii())
        if len(guesses := from_bytes(odd_lines[:_SAMPLE_BYTES], cp_isolation=able)) == 1:
            return guesses[0].encoding
    cause = "could be Shift_JIS or Windows-1252" if able else "is in an unknown encoding"
    raise _undecodable(data, file, first_odd, f"this line {cause}")


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _undecodable(data: bytes, file: Path | str, offset: int, cause: str) -> InputError:
    return InputError.at(file, data.count(b"\n", 0, offset) + 1, f"{cause}; save the file as UTF-8")
