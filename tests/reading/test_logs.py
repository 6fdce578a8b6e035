"""Loggers' files in many spellings hold the same readings."""

from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brine_thermo import BrineError, BrineWarning
from brine_thermo.reading import logs
from brine_thermo.reading.request import Hints, Request

SECONDS, CELSIUS = np.arange(0, 1500, 120), np.linspace(12.5, -5.5, 13)
MOMENTS = [datetime(2026, 3, 1, 23, 50) + timedelta(seconds=int(x)) for x in SECONDS]
TIMES = {
    ("time (s)",): lambda s, _: [str(s)],
    ("t [min]",): lambda s, _: [f"{s / 60:.1f}"],
    ("Elapsed_min",): lambda s, _: [f"{s / 60:.0f}"],
    ("Time (mm:ss)",): lambda s, _: [f"{s // 60}:00"],
    ("Uhrzeit",): lambda _, x: [f"{x:%H:%M:%S}"],
    ("Timestamp",): lambda _, x: [f"{x:%Y-%m-%dT%H:%M:%S}+01:00"],
    ("Date Time GMT-05:00",): lambda _, x: [f"{x:%m/%d/%y %I:%M:%S %p}"],
    ("Datum", "Zeit"): lambda _, x: [f"{x:%d.%m.%Y}", f"{x:%H:%M}"],
    ("Date",): lambda _, x: [f"{x:%d-%b-%Y %H:%M}"],
}
TEMPERATURES = {"T (°C)": 0, "Core degC": 0, "Kerntemperatur °C": 0, "Probe 1 [°F]": 1, "temp_F": 1}


def read(tmp_path, text, **hints):
    (path := tmp_path / "log.csv").write_text(text, encoding="utf-8")
    return logs.read(path, Request(Hints(**hints), command_line=True))


@settings(max_examples=120)
@given(
    st.sampled_from(list(TIMES)),
    st.sampled_from(list(TEMPERATURES)),
    st.sampled_from(",;\t"),
    st.booleans(),
    st.booleans(),
)
def test_every_spelling_gives_the_same_readings(
    tmp_path_factory, time, temperature, delimiter, has_title, has_more
):
    values = 1.8 * CELSIUS + 32 if TEMPERATURES[temperature] else CELSIUS
    rows = [["Logger", "TL-4"], ["Serial number", "20481"], []] * has_title
    rows.append([*["#"] * has_more, *time, temperature, *["Bath (°C)", "Battery (V)"] * has_more])
    for number, (seconds, moment, value) in enumerate(zip(SECONDS, MOMENTS, values)):
        cell = "" if number == 4 else f"{value:.2f}".replace(".", "," if delimiter == ";" else ".")
        rows.append([*[str(number)] * has_more, *TIMES[time](seconds, moment), cell, *["-8", "3"] * has_more])
    log = read(tmp_path_factory.mktemp("log"), "\n".join(map(delimiter.join, rows)))
    assert log.time == pytest.approx(SECONDS) and ("T_brine" in log.readings) == has_more
    assert np.delete(log.readings["T"] - 273.15 - CELSIUS, 4) == pytest.approx(0, abs=0.01)
    assert np.isnan(log.readings["T"][4]) and sum(not x["used"] for x in log.account) == 2 * has_more


def test_a_workbook_with_dates_and_a_row_of_units(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Time", "Fish"), (None, "°C"), *zip(MOMENTS, CELSIUS)]:
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    log = logs.read(tmp_path / "log.xlsx", Request(Hints()))
    assert log.time == pytest.approx(SECONDS) and log.readings["T"] == pytest.approx(CELSIUS + 273.15)


@pytest.mark.parametrize(
    ("text", "message", "columns"),
    [
        ("time (s),Ch1 (°C),Ch2 (°C)\n0,5,1\n60,4,1", "'Ch1 .°C.=T'", {"Ch1 (°C)": "T"}),
        ("time,T (°C)\n0,5\n1,4", "has no unit", {"time": "time (min)"}),
        ("time (s),T\n0,5\n60,4", "has no unit", {"T": "T (°C)"}),
        ("time,T (°C)\n10:00,5\n11:00,4", "minutes and seconds", {"time": "time (mm:ss)"}),
        ("time (s),X\n0,5\n60,4", "No column holds the temperature", {"X": "T (°C)"}),
    ],
)
def test_what_is_unclear_is_refused_until_the_user_says(tmp_path, text, message, columns):
    with pytest.raises(BrineError, match=message):
        read(tmp_path, text)
    log = read(tmp_path, text, columns=columns)
    assert log.time.tolist() == [0, 60] and log.readings["T"] == pytest.approx([278.15, 277.15])


def test_faults_are_reported(tmp_path):
    with pytest.warns(BrineWarning, match="rows 3, 4.*'-999'"):
        log = read(tmp_path, "time (s),T (°C)\n0,5\n1,-999\n2,OPEN\n3,4\n4,3")
    assert np.isnan(log.readings["T"]).tolist() == [False, True, True, False, False]
    with pytest.raises(BrineError, match="Row 4: the time goes back by 3540 s"):
        read(tmp_path, "time,T (°C)\n02:58:00,5\n02:59:00,4\n02:00:00,3")
    with pytest.raises(BrineError, match="more cells than headers"):
        read(tmp_path, "time (s),T (°C)\n0,5,2\n1,4,9")
    with pytest.raises(BrineError, match="200,000 rows"):
        read(tmp_path, "time (s),T (°C)\n" + "0,5\n" * 200_001)
