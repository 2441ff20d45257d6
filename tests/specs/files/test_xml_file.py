import pytest

from specs.errors import InputError
from specs.files import xml_file
from specs.files.xml_file import parse_xml


def refusal(data):
    with pytest.raises(InputError) as caught:
        parse_xml(data, "a.xml")
    return str(caught.value)


@pytest.mark.parametrize(
    ("declared", "codec", "word"),
    [
        ("UTF-8", "utf-8-sig", "Süd"),
        ("Shift_JIS", "cp932", "踏切①"),
        ("EUC-JP", "euc-jp", "踏切"),
        ("ISO-8859-1", "latin-1", "Süd"),
        ("ISO-8859-2", "iso-8859-2", "Łódź"),
        ("ISO-8859-5", "iso-8859-5", "Путь"),
        ("UTF-16", "utf-16", "踏切"),
        ("UTF-16", "utf-16-le", "踏切"),
        ("UTF-16", "utf-16-be", "踏切"),
        ("UTF-16", "utf-8", "踏切"),
        ("UTF-32", "utf-32-be", "踏切"),
    ],
)
def test_any_declared_encoding_is_read(declared, codec, word):
    text = f'<?xml version="1.0" encoding="{declared}"?>\r\n<a>{word}</a>'
    root = parse_xml(text.encode(codec), "a.xml")
    assert (root.text, root.sourceline) == (word, 2)


def test_namespaces_and_comments_go_and_lines_stay():
    root = parse_xml(b'<a xmlns="urn:a" xmlns:n="urn:n">\n<!-- c --><?p?>\n<n:b/><c/></a>', "a.xml")
    assert [(one.tag, one.sourceline) for one in root.iter()] == [("a", 1), ("b", 3), ("c", 3)]
    assert root.find("c") is not None


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"", "a.xml: the file is empty"),
        (b"<a>\n<b>\n</a>", "a.xml:3: this is not valid XML"),
        (b"<a>\n<b>", "a.xml:2: this is not valid XML"),
        (b'<!DOCTYPE a [\n<!ENTITY e "x">]><a>&e;</a>', "a.xml:2: entities are not read"),
        (b'<?xml version="1.0" encoding="runes"?><a/>', "'runes' is not a text encoding"),
        (b'<?xml version="1.0" encoding="UTF-8"?>\n<a>\xfc</a>', "a.xml:2: this is not valid utf"),
        (b"<a>" * 101 + b"</a>" * 101, "the limit of 100"),
    ],
)
def test_a_fault_is_named_with_its_line(data, said):
    assert said in refusal(data)


def test_a_dtd_is_not_loaded(tmp_path):
    (dtd := tmp_path / "a.dtd").write_text('<!ENTITY e "x">')
    doctype = f'<!DOCTYPE a SYSTEM "{dtd}">'.encode()
    assert parse_xml(doctype + b"<a/>", "a.xml").tag == "a"
    assert "&e;" in refusal(doctype + b"<a>&e;</a>")


def test_too_many_elements_are_refused(monkeypatch):
    monkeypatch.setattr(xml_file, "MOST_ELEMENTS", 3)
    assert len(parse_xml(b"<a><b/><b/></a>", "a.xml")) == 2
    assert "the limit of 3 elements" in refusal(b"<a><b/><b/><b/></a>")
