"""Unpacks a file, tells its format from its content, and hands it to that format's reader."""

import gzip
import io
import re
import zipfile
import zlib
from importlib import import_module
from pathlib import Path

from specs.errors import InputError
from specs.files.json_file import parse_json
from specs.files.text import decode, read_bytes
from specs.formats.layouts.survey import Survey

MOST_BYTES = 64 * 2**20
"""Of the file, and of what it unpacks to."""
_KNOWN = "give railML 2 or 3, RailJSON, ts2, BahnDSL or PlanPro"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def read_survey(path: Path | str) -> Survey:
    data = _unpacked(read_bytes(path, MOST_BYTES), path)
    # XML declares its own encoding, so it is told apart before anything is decoded.
    if data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
        reader, source = _xml(data, path)
    else:
        reader, source = _text(decode(data, path), path)
    survey: Survey = import_module(f"{__package__}.readers.{reader}").survey_of(source, path)
    return survey


def _unpacked(data: bytes, file: Path | str) -> bytes:
    try:
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MOST_BYTES + 1)
        elif data.startswith((b"PK\3\4", b"PK\5\6")):
            data = _content(zipfile.ZipFile(io.BytesIO(data)), file)
    except _DAMAGE:
        text = "this archive is damaged, or has a password; copy it again, or unpack it yourself"
        raise InputError.at(file, None, text) from None
    if len(data) > MOST_BYTES:
        text = f"this unpacks to more than the limit of {MOST_BYTES / 2**20:g} MB"
        raise InputError.at(file, None, text)
    return data


def _content(archive: zipfile.ZipFile, file: Path | str) -> bytes:
    for member in archive.infolist():
        if re.split(r"[/\\]", member.filename)[-1].lower() == "content.xml":
            # The other methods cannot be stopped at the limit.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                text = "this zip is packed in an unusual way; unpack it, and give content.xml"
                raise InputError.at(file, None, text)
            return archive.open(member).read(MOST_BYTES + 1)
    text = "this zip has no content.xml, so it is not PlanPro; unpack it, and give the layout in it"
    raise InputError.at(file, None, text)


def _xml(data: bytes, file: Path | str) -> tuple[str, object]:
    from specs.files.xml_file import parse_xml

    root = parse_xml(data, file)
    tag, version = str(root.tag), root.get("version", "")
    if tag == "PlanPro_Schnittstelle":
        return "planpro", root
    if tag.lower() not in ("railml", "infrastructure"):
        raise InputError.at(file, None, f"XML that starts with <{tag[:70]}> is no layout; {_KNOWN}")
    major = version.partition(".")[0] or ("3" if tag == "railML" else "2")
    if major not in ("2", "3"):
        raise InputError.at(file, None, f"railML {version[:20]} is not read; export it as 2 or 3")
    return f"railml{major}", root


def _text(text: str, file: Path | str) -> tuple[str, object]:
    lines = (line.partition("#")[0].split() for line in io.StringIO(text))
    first = next((words[0] for words in lines if words), "")
    if first == "module":
        return "bahn", text
    if not first.startswith("{"):
        cause = "this is no layout in a known format" if first else "this file is empty"
        raise InputError.at(file, None, f"{cause}; {_KNOWN}")
    data = parse_json(text, file)
    for key, reader in (("trackItems", "ts2"), ("track_sections", "railjson")):
        if isinstance(data, dict) and key in data:
            return reader, data
    cause = "this JSON has neither `trackItems` nor `track_sections`"
    raise InputError.at(file, None, f"{cause}; {_KNOWN}")
