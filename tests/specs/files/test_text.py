import pytest

from specs.errors import InputError
from specs.files.text import decode, read_text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(("name: 桜町踏切\n", e) for e in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp932")),
        *(("name: Café\nx: 1\n", e) for e in ("utf-16-le", "utf-16-be", "cp1252")),
        # Each of these is valid Shift_JIS too.
        *((f"name: {name}\n", "cp1252") for name in ("Müller", "Crèche", "St John’s", "Straße")),
        ("name: ふみきり 1\n", "cp932"),
    ],
)
def test_a_file_reads_the_same_in_any_encoding(text, encoding):
    assert decode(text.encode(encoding), "f") == text


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_line_ending_becomes_a_line_feed(ending):
    assert decode(f"a{ending}b{ending}".encode(), "f") == "a\nb\n"


def test_an_accent_written_apart_joins_its_letter():
    assert decode("Cafe\u0301".encode(), "f") == "Caf\xe9"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a\nПереезд\n".encode("cp1251"), "f:2: this line is in an unknown encoding"),
        ("a\n건널목\n".encode("cp949"), "f:2: this line is in an unknown encoding"),
        ("踏切踏切\n".encode() + b"x\xff\n", "f:2: this line is not UTF-8, as the rest is"),
        (b"PK\3\4\0\0\0\0\x08\0", "f: this is not a text file"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused_with_its_line(data, message):
    with pytest.raises(InputError, match=message):
        decode(data, "f")


def test_an_endless_file_is_refused_at_the_limit():
    with pytest.raises(InputError, match="larger than the limit of 1 MB"):
        read_text("/dev/zero", 2**20)


def test_a_folder_and_a_missing_file_are_named_as_such(tmp_path):
    with pytest.raises(InputError, match="this is a folder"):
        read_text(tmp_path, 10)
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "none", 10)
