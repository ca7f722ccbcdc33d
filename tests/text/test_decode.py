import pytest

from gcflow.errors import InputError
from gcflow.text.decode import decode_text

RUSSIAN = "Ввод;Проба\n1;Пост № 4, 20 °С\n"
WESTERN = "sample,unit\nMüller à Liège,µg/m³\n"


@pytest.mark.parametrize("text", [RUSSIAN, WESTERN])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_read_whatever_the_site_sets(text, encoding):
    assert decode_text(text.encode(encoding), "f", "cp1251") == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (RUSSIAN, "cp1251"),
        ("analyte\nСО\nС6Н6", "cp1251"),
        ("sample\n№5", "cp1251"),
        (WESTERN, "cp1252"),
        ("Größe 25 µV", "cp1252"),
        ("mg/m³", "cp1252"),
    ],
)
def test_code_pages_are_told_apart(text, encoding):
    assert decode_text(text.encode(encoding), "f") == text


@pytest.mark.parametrize(
    ("text", "encoding"), [("CО", "cp1251"), (RUSSIAN.replace("°", ""), "cp866"), ("試料サンプル", "cp932")]
)
def test_a_code_page_in_doubt_names_the_setting_that_settles_it(text, encoding):
    with pytest.raises(InputError, match="set encoding"):
        decode_text(text.encode(encoding), "f")
    assert decode_text(text.encode(encoding), "f", encoding) == text


@pytest.mark.parametrize(
    ("data", "encoding", "cause"),
    [
        (RUSSIAN.encode("utf-16")[:-1], None, "cut short"),
        (RUSSIAN.encode() + RUSSIAN.encode("cp1251"), "cp1251", "line 3 is in another encoding"),
        (b"a,b\n1,2\n" + bytes(100), None, "zero bytes"),
        (b"\xc0\xc1", "klingon", "no encoding called"),
    ],
)
def test_damaged_text_is_refused(data, encoding, cause):
    with pytest.raises(InputError, match=cause):
        decode_text(data, "f", encoding)
