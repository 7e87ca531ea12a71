"""Tables as people save them give the same structure as the clean file."""

import bz2
import csv
import datetime
import gzip
import io
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from venuemix.errors import InputError

from tests.helpers import writers
from tests.helpers.cities import COLUMNS, city_of, slow_structure, small_city, structure_of
from tests.helpers.writers import MONDAY, clock, with_ends

STAYS = small_city()
NIGHTS = pd.DataFrame(
    [(h, f"n{h}", "Café Zoë", "bar", 22 * 3600 + 1200, 3 * 3600 + 600) for h in "12"], columns=COLUMNS
)
LATE = pd.concat([STAYS, NIGHTS], ignore_index=True)
TEN_MINUTES = {"contacts": {"slot_minutes": 10}}
EXPECTED = slow_structure(LATE, slot_seconds=600)


def joined(rows, mark=",", end="\n"):
    return "".join(mark.join(row) + end for row in rows)


def quoted(rows):
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    return text.getvalue()


def zipped(content):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("folder/table.csv", content)
        file.writestr("__MACOSX/._table.csv", "junk")
    return archive.getvalue()


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Empty"
    sheet = book.create_sheet("Data")
    for row in [["Survey"], [], *rows]:
        sheet.append([int(cell) if isinstance(cell, str) and cell.isdigit() else cell for cell in row])
    book.save(content)
    return content.getvalue()


FORMS = {
    "semicolons": lambda rows: joined(rows, ";").encode(),
    "tabs": lambda rows: joined(rows, "\t").encode(),
    "spaces": lambda rows: joined(
        [[f'"{cell}"' if " " in cell else cell for cell in row] for row in rows], "   "
    ).encode(),
    "quotes": lambda rows: quoted(rows).encode(),
    "windows line ends": lambda rows: joined(rows, end="\r\n").encode(),
    "old mac line ends": lambda rows: joined(rows, end="\r").encode(),
    "no last line end": lambda rows: joined(rows).strip().encode(),
    "utf-8 with a mark": lambda rows: joined(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: joined(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda rows: joined(rows).encode("utf-16-be"),
    "cp1252": lambda rows: ("Enquête ménages\n" + joined(rows, ";")).encode("cp1252"),
    "title rows": lambda rows: joined(
        [["Survey of 2024", *[""] * (len(rows[0]) - 1)], ["by the city, draft"], [], *rows]
    ).encode(),
    "blank rows": lambda rows: joined([each for row in rows for each in (row, [], [""] * len(row))]).encode(),
    "upper case": lambda rows: joined(rows).upper().encode(),
    "stray spaces": lambda rows: joined([[f" {cell}\u00a0" for cell in row] for row in rows]).encode(),
    "a separator at the end": lambda rows: joined([[*row, ""] for row in rows]).encode(),
    "xlsx with stray spaces": lambda rows: workbook([[f"{cell}\u00a0" for cell in row] for row in rows]),
    "gzip": lambda rows: gzip.compress(joined(rows).encode()),
    "bzip2": lambda rows: bz2.compress(joined(rows).encode()),
    "zip": lambda rows: zipped(joined(rows)),
    "xlsx": workbook,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("write", [write for write in writers.TABLES if write is not writers.two_files])
def test_every_table_format_in_every_saved_form(write, form, tmp_path):
    keys = write(STAYS, tmp_path)
    for path in (Path(value) for value in keys.values() if isinstance(value, str)):
        text = path.read_text()
        mark = next((mark for mark in "\t, " if mark in text), ",")
        path.write_bytes(FORMS[form]([line.split(mark) for line in text.splitlines()]))
    assert structure_of(**keys) == pytest.approx(slow_structure(STAYS))


def stamps(pattern, shift=0):
    return lambda seconds: (MONDAY + pd.Timedelta(seconds + shift, "s")).strftime(pattern)


def with_clock_change(seconds):
    moment = pd.Timestamp("2024-03-31", tz="Europe/Paris") + pd.Timedelta(seconds, "s")
    return moment.isoformat()


TIMES = {
    "minutes": (lambda seconds: seconds // 60, {"time_unit": "minutes"}),
    "hours": (lambda seconds: f"{seconds / 3600:.4f}", {"time_unit": "hours"}),
    "hours with decimal commas": (lambda seconds: f"{seconds / 3600:.4f}".replace(".", ","), {"time_unit": "hours"}),
    "thousands": (lambda seconds: f"{seconds:,.1f}", {}),
    "hhmm": (lambda seconds: clock(seconds)[:5].replace(":", ""), {"time_unit": "hhmm"}),
    "25:30": (lambda seconds: clock(seconds)[:5], {}),
    "clock that wraps": (stamps("%H:%M:%S"), {}),
    "am and pm": (stamps("%I:%M %p"), {}),
    "unix": (lambda seconds: 1711324800 + seconds, {}),
    "iso": (stamps("%Y-%m-%dT%H:%M:%S.000"), {}),
    "iso with an offset": (stamps("%Y-%m-%d %H:%M:%S-03:30"), {}),
    "over a change of the clocks": (with_clock_change, {}),
    "day first": (stamps("%d/%m/%Y %H:%M"), {}),
    "month first": (stamps("%m/%d/%y %I:%M:%S %p"), {}),
    "dots": (stamps("%d.%m.%Y %H:%M"), {}),
    "month names": (stamps("%a, %d %b %Y %H:%M:%S GMT"), {}),
    "foursquare": (stamps("%a %b %d %H:%M:%S +0000 %Y"), {}),
    "settled by a key": (stamps("%d/%m/%Y %H:%M", 9 * 86400), {"date_order": "dmy"}),
}


@pytest.mark.parametrize("spelling", TIMES)
def test_every_spelling_of_time(spelling, tmp_path):
    spell, keys = TIMES[spelling]
    stays = with_ends(LATE)
    stays.assign(start=stays.start.map(spell), end=stays.end.map(spell)).to_csv(
        tmp_path / "a.csv", sep=";", index=False
    )
    assert structure_of(tmp_path / "a.csv", **TEN_MINUTES, **keys) == pytest.approx(EXPECTED)


def test_a_date_in_its_own_column_and_a_unit_in_the_header(tmp_path):
    two_days = pd.concat([LATE, LATE.assign(start=LATE.start + 86400)])
    spelt = two_days.assign(Date=two_days.start.map(stamps("%d/%m/%Y")), start=two_days.start.map(stamps("%H:%M")))
    spelt.assign(**{"Duration (min)": spelt.pop("duration") // 60}).to_csv(tmp_path / "a.csv", index=False)
    assert structure_of(tmp_path / "a.csv") == pytest.approx(slow_structure(two_days))


@pytest.mark.parametrize("times_run_on", [True, False])
def test_a_day_column_counts_once(times_run_on):
    three_days = pd.concat([STAYS.assign(start=STAYS.start + day * 86400) for day in range(3)])
    spelt = three_days.assign(day=three_days.start // 86400 + 1)
    spelt = spelt if times_run_on else spelt.assign(start=spelt.start % 86400)
    assert structure_of(spelt) == pytest.approx(slow_structure(three_days))


def test_excel_times_and_durations(tmp_path):
    rows = [
        [
            *row[:4],
            (datetime.datetime.min + datetime.timedelta(seconds=row[4])).time(),
            datetime.timedelta(seconds=row[5]),
        ]
        for row in LATE.to_numpy().tolist()
    ]
    (tmp_path / "a.xlsx").write_bytes(workbook([COLUMNS, *rows]))
    assert structure_of(tmp_path / "a.xlsx", **TEN_MINUTES) == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1252", "Café Zoë"), ("cp1251", "Школа имени Пушкина в центре города")]
)
def test_names_survive_a_code_page_and_the_guess_is_told(encoding, name, tmp_path):
    STAYS.replace({"location": {"901": name}}).to_csv(tmp_path / "a.csv", index=False, encoding=encoding)
    city = city_of(tmp_path / "a.csv")
    assert name in city.venues.ids.strings()
    assert any(encoding in warning for warning in city.records["warnings"])


@pytest.mark.parametrize(
    ("spell", "key"),
    [(stamps("%d/%m/%Y %H:%M", 9 * 86400), "date_order"), (lambda seconds: f"{seconds:,}", "decimal")],
)
def test_what_is_truly_ambiguous_names_the_key_that_settles_it(spell, key, tmp_path):
    STAYS.assign(start=STAYS.start.map(spell)).to_csv(tmp_path / "a.csv", sep=";", index=False)
    with pytest.raises(InputError, match=key):
        city_of(tmp_path / "a.csv")


def test_numbers_kept_as_text_in_a_workbook_follow_its_decimal_comma(tmp_path):
    spelt = {True: "1.601", False: "800,5"}
    rows = [[*row, spelt[row[0] < "5"]] for row in STAYS.to_numpy().tolist()]
    (tmp_path / "a.xlsx").write_bytes(workbook([[*COLUMNS, "weight"], *rows]))
    assert set(city_of(tmp_path / "a.xlsx").households.weight) == {1601, 800.5}
