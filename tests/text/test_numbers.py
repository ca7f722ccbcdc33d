import pytest

from gcflow.text.numbers import AmbiguousNumberError, infer_decimal, parse_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("12,5", 12.5),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1\u00a0234,567", 1234.567),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("1'234.5", 1234.5),
        ("−5", -5),
        (",5", 0.5),
        ("1,234E-03", 0.001234),
        ("1,5·10⁻³", 0.0015),
        ("2 x 10^3", 2000),
    ],
)
@pytest.mark.parametrize("decimal", [None, ".", ","])
def test_numbers_with_one_reading(text, number, decimal):
    assert parse_number(text, decimal) == number


def test_the_decimal_mark_settles_three_digits():
    with pytest.raises(AmbiguousNumberError, match=r"1\.234 or 1234"):
        parse_number("1,234")
    assert [parse_number(text, ",") for text in ("1,234", "1.234")] == [1.234, 1234]


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_000", "12 34", "1,23,4", "1.2.3", "<5", "10³", "1-2"])
def test_other_text_is_not_a_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


def test_the_decimal_mark_is_inferred_only_from_proof():
    assert infer_decimal(["1,234", "7", "0,5", "text"]) == ","
    assert infer_decimal(["1,234", "7"]) is None
    assert infer_decimal(["0.5", "0,5"]) is None
