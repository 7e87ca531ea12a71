"""Damaged files give a city whose rows add up, or an InputError, and nothing else."""

import csv
import gzip
import io
import os
import random
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from venuemix.errors import InputError
from venuemix.records import tokens
from venuemix.records.text import Text
from venuemix.records.tokens import split_rows
from venuemix.stages.init import suggest_config
from venuemix.storage import json_text

from tests.helpers import writers
from tests.helpers.cities import city_of, small_city
from tests.records.test_saved_forms import FORMS

ROUNDS = int(os.environ.get("VENUEMIX_FUZZ_ROUNDS", 40))
PIECES = [
    b"",
    b",",
    b";",
    b"\t",
    b" ",
    b'"',
    b"\n",
    b"\r",
    b"\0",
    b"\xff",
    b"\xc3",
    b"-",
    b"-1",
    b".",
    b":",
    b"nan",
    b"inf",
]
PIECES += [
    b"1e400",
    b"1e18",
    b"9" * 30,
    b"99:99",
    b"31/02/2024",
    b"2024-01-01",
    b"1,5",
    b"<",
    b"&",
    b"/>",
    b"0",
    "٣".encode(),
]


def damaged(content, generator):
    content = bytearray(content)
    for _ in range(generator.choice([1, 1, 2, 5, 30])):
        at = generator.randrange(1 + min(len(content), generator.choice([80, len(content)])))
        content[at : at + generator.choice([0, 1, 1, 4, 12, 60])] = generator.choice(PIECES)
    return bytes(content[: generator.randrange(len(content) + 1)] if generator.random() < 0.15 else content)


def in_form(name):
    def write(stays, folder):
        (folder / "a.dat").write_bytes(
            FORMS[name]([line.split(",") for line in stays.to_csv(index=False).splitlines()])
        )
        return {"records": str(folder / "a.dat")}

    write.__name__ = name
    return write


def of_text(**files):
    def write(stays, folder):
        for key, text in files.items():
            (folder / f"{key}.csv").write_text(text)
        return {key: str(folder / f"{key}.csv") for key in files}

    write.__name__ = files["records"][:7]
    return write


OTHERS = [
    *map(in_form, ("xlsx", "zip", "utf-16")),
    of_text(records="degree,count\n0,5\n1,7\n2.5,3", point_sizes="degree,count\n1,4\n3,2"),
    of_text(records="cont_id,part_id,cnt_home\n1,a,1\n2,a,0\n3,b,0", persons="part_id,weight\na,1\nb,2\nc,1"),
    of_text(records="20 1 2\n40 1 2\n4000 2 3\n9000 1 3", persons="1 A\n2 A\n3 B\n4 B"),
    of_text(
        records="user,place,date,time,end,weight\n"
        + "a,x,25/03/2024,8:00 AM,09:30,1\nb,x,26/03/2024,23:00,1:00,2\n" * 3
    ),
]


@pytest.mark.parametrize("write", [*writers.ALL, *OTHERS])
def test_damaged_files(write, tmp_path):
    keys, generator, refused = write(small_city(households=4), tmp_path), random.Random(write.__name__), 0
    files = {path: path.read_bytes() for path in sorted(tmp_path.iterdir())}
    for turn in range(ROUNDS):
        path = generator.choice(list(files))
        inside = path.suffix == ".gz" and turn % 3
        path.write_bytes(damaged(gzip.decompress(files[path]) if inside else files[path], generator))
        try:
            if turn % 4 == 0:
                suggest_config(Path(tmp_path))
            city = city_of(**keys, max_rejected_share=1)
            assert city.records["used"] + sum(city.records["rejected"].values()) == city.records["read"]
            json_text(city.structure | city.records)  # refuses NaN
        except InputError as error:
            refused += 1
            assert "." in str(error) and len(str(error)) < 3000
        path.write_bytes(files[path])
    assert refused


CELL = st.text('ab ,"é', max_size=6).map(str.strip)


@given(
    st.lists(st.tuples(CELL, st.text("a\n\r,", max_size=4), CELL), max_size=12),
    st.integers(1, 40),
    st.sampled_from(["\n", "\r\n"]),
)
def test_the_splitter_undoes_the_csv_module_wherever_the_blocks_end(rows, size, end):
    text = io.StringIO(newline="")
    csv.writer(text, lineterminator=end, quoting=csv.QUOTE_ALL).writerows(rows)
    content = text.getvalue().encode()
    blocks = (content[at : at + size] for at in range(0, len(content), size))
    found = [
        row
        for columns, _, _ in split_rows("a", blocks, ",", 3, [0, 2], 1, 1000)
        for row in zip(*(column.strings() for column in columns), strict=True)
    ]
    assert found == [(first, last) for first, middle, last in rows if first or last or middle.strip()]


@pytest.mark.parametrize("mark", ",;\t")
def test_the_short_way_through_plain_rows_gives_what_the_long_way_does(mark, monkeypatch):
    generator, cells = random.Random(mark), ["1", "a b", "", "x+y", "12345678901", " a", "a ", "a  b", '"q"', "é", "\t"]

    def split(content, size):
        blocks = (content[at : at + size] for at in range(0, len(content), size))
        return [
            row
            for columns, lines, states in split_rows("a", blocks, mark, 3, [0, 2], 1, 1000)
            for row in zip(*(column.strings() for column in columns), lines, states, strict=True)
        ]

    def random_row():
        count = generator.choice([3] * 12 + [1, 2, 4])
        row = mark.join(generator.choices(cells, [30, 9, 9, 3, 3, *[1] * 6], k=count))
        return row + generator.choice(["\n"] * 5 + ["\r\n"] * 5 + ["\r"])

    cases = [("".join(random_row() for _ in range(9)).encode(), generator.randint(1, 90)) for _ in range(300)]
    short_way = [split(*case) for case in cases]
    monkeypatch.setattr(tokens, "_split_plain", lambda *arguments: (0, 0))
    assert short_way == [split(*case) for case in cases]


@given(st.lists(st.text("0123456789/:a-", max_size=10), min_size=1))
def test_short_numbers_are_those_that_python_writes_that_way(cells):
    expected = [int(cell) if re.fullmatch(r"0|[1-9]\d{0,7}", cell) else -1 for cell in [*cells, "0", "90000001", "07"]]
    assert Text.of([*cells, "0", "90000001", "07"]).short_numbers.tolist() == expected
