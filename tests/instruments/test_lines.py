"""What instruments send, whole and spoiled."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldlog.instruments.lines import LineReader, Notice, Reading
from serial_line import dew_point, film


def heard(*pieces):
    """None is a silence."""
    reader = LineReader()
    return [e for each in (*pieces, None) for e in (reader.feed(each.encode("latin-1")) if each else reader.pause())]


@pytest.mark.parametrize(
    ("sent", "meant"),
    [
        (film(70.7), "70.7 µm"),
        ("\x02 15.0mil NONFE\r\n", "15.0 mil"),
        ("340 \xb5m F\r", "340 µm"),
        (dew_point(20.5, 60, 19), "20.5 °C · 60 % · 19 °C · 9.0 °C"),
        (dew_point(68, 60, 50, "F"), "20 °C · 60 % · 10 °C · -12.778 °C"),
        ("\x02Ta-2.5C\x04\x02RH55.0%\x04", "-2.5 °C · 55.0 %"),
        ("ST,+00123.45  g\r\n", "123.45 g"),
        ("ST,GS,+0005.600 kg\r\n", "5.600 kg"),
        ("S S      100.00 g\r\n", "100.00 g"),
    ],
)
def test_each_format_is_read_however_it_is_cut_up(sent, meant):
    assert list(map(str, heard(sent))) == list(map(str, heard(*sent))) == [meant]


@pytest.mark.parametrize(
    ("sent", "said"),
    [
        (["---\r\n"], "no reading"),
        (["US,+00123.45  g\r\n"], "not steady"),
        (["S D      100.00 g\r\n"], "not steady"),
        (["OL,+9999999E+19\r\n"], "overloaded"),
        (["S +\r\n"], "overloaded"),
        (["S I\r\n"], "busy"),
        (["ST,+00001.20 lb\r\n"], "g or kg"),
        (["ST,TR,+00120.00  g\r\n"], "g or kg"),
        (["ST,+00123.4\r\n"], "g or kg"),
        (["ST,-00003.00  g\r\n"], "Nothing is on"),
        (["    70.\r\n"], "Half a line"),
        (["    34", None, "0 um N1\r\n"], "Half a line"),
        (["  3\x0040 um\r\n"], "noise"),
        (["\xd3\xd4\xac+\xb1\xb2\x8d\n"], "noise"),
        ([dew_point(20, 60, 19)[10:]], "Only part"),
        ([dew_point(20, 60, 19).replace("Ts 19", "Ts 1?9")], "Only part"),
    ],
)
def test_what_is_no_reading_is_shown_for_what_it_is(sent, said):
    messages = heard(*sent)
    assert all(isinstance(each, Notice) for each in messages)
    assert said in str(messages[-1])


def test_a_changed_unit_is_no_reading():
    assert list(map(str, heard(film(340), film(13.4, "mil"), film(350)))) == [
        "340 µm",
        "The unit changed from µm to mil: 13.4 mil N1",
        "350 µm",
    ]


@given(st.binary(max_size=300))
def test_noise_never_costs_the_line_after_it(noise):
    *_before, last = (reader := LineReader()).feed(noise + b"\r\n" + b"ST,+00123.45  g\r\n")
    assert isinstance(last, Reading) and not list(reader.feed(b""))
