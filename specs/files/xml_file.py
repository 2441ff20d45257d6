"""The one reader for XML. It expands no entities and fetches nothing."""

import codecs
import re
from io import BytesIO
from pathlib import Path

from lxml import etree

from specs.errors import InputError
from specs.files.text import decode

Element = etree._Element
MOST_DEPTH = 100
MOST_ELEMENTS = 2_000_000

# A byte order mark, or the width of the first character, outranks the declaration.
_STARTS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0\0\0", "utf-32-le"),
    (b"\0\0\0<", "utf-32-be"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
# Windows writes its own additions under the name Shift_JIS.
_SHIFT_JIS = re.compile(r"shift.?jis|(x-)?sjis|windows-31j")
_DECLARATION = re.compile(r"\A\s*(<\?xml\s[^>]*\?>)")
_PROLOG = re.compile(r"(?:\s|<!--.*?-->|<\?.*?\?>)*+<!DOCTYPE", re.DOTALL)


def parse_xml(data: bytes, file: Path | str) -> Element:
    """The root. Tags have no namespace, comments are gone, and `sourceline` is the file's."""
    text = _text_of(data, file)
    if (doctype := _PROLOG.match(text)) and (at := text.find("<!ENTITY", doctype.end())) >= 0:
        message = "entities are not read; write out their text and remove the DOCTYPE"
        raise InputError.at(file, text.count("\n", 0, at) + 1, message)
    # The declaration names an encoding that the text has left. Its line breaks keep the count.
    text = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text)
    if not text.strip():
        raise InputError.at(file, None, "the file is empty; export it again")
    try:
        return _root_of(text.encode(errors="replace"), file)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r", line \d+, column \d+$", "", error.msg).strip()
        raise InputError.at(file, error.lineno or None, f"this is not valid XML: {cause}") from None


def line_of(element: Element) -> int | None:
    line: object = element.sourceline  # The stubs for lxml give it no type.
    return line if isinstance(line, int) else None


def _text_of(data: bytes, file: Path | str) -> str:
    encoding = next((name for start, name in _STARTS if data.startswith(start)), None)
    if not encoding and (declared := _DECLARED.match(data[:1000])):
        encoding = declared[1].decode().lower()
        if _SHIFT_JIS.fullmatch(encoding):
            encoding = "cp932"
        elif encoding.startswith(("utf-16", "utf-32")):
            encoding = None  # It was just read a byte at a time, so the file was saved anew.
    try:
        return decode(data, file, encoding)
    except UnicodeError:
        raise InputError.at(file, 1, f"this is not {encoding}; save the file as UTF-8") from None


def _root_of(utf8: bytes, file: Path | str) -> Element:
    events = etree.iterparse(
        BytesIO(utf8),
        events=("start", "end"),
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    depth = count = 0
    element: Element
    for event, element in events:
        if event == "end":
            depth -= 1
            element.tag = element.tag.rpartition("}")[2].rpartition(":")[2]
            continue
        depth, count = depth + 1, count + 1
        if depth > MOST_DEPTH:
            message = f"this is nested more deeply than the limit of {MOST_DEPTH} elements"
            raise InputError.at(file, line_of(element), message)
        if count > MOST_ELEMENTS:
            message = f"the file has more than the limit of {MOST_ELEMENTS} elements; export less"
            raise InputError.at(file, line_of(element), message)
    # Only a DTD that was not loaded could have said what these stand for.
    for entity in element.iter(etree.Entity):
        message = f"the entity {entity.text} is not read; write out its text"
        raise InputError.at(file, line_of(entity), message)
    return element
