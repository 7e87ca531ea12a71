import gzip

import pytest
from venuemix.errors import InputError

from tests.helpers import writers
from tests.helpers.cities import TINY, city_of, small_city

HEADER = b"household,location,start,duration\n"
PLAN = b'<person id="1"><plan><activity type="%s" link="1"/></plan></person></population>'


@pytest.mark.parametrize(
    ("content", "limits", "words"),
    [
        (HEADER + b"a,x,0,60\na,x,0,1e12", {}, r"line 3: a stay of .* limits\.stay_days"),
        (HEADER + b"a,x,0,60\na,x,60,60\na,x,1e10,60", {}, r"line 4: .* limits\.span_days"),
        (HEADER + b"a,x,0,60\n" + b"a" * 2_000_000 + b",x,0,60\n", {}, r"line 3: .* limits\.line_bytes"),
        (gzip.compress(HEADER + b"a,x,0,60\n" * 1000), {"unpacked_gb": 1e-6}, r"limits\.unpacked_gb"),
        (gzip.compress(b"<population>") + gzip.compress(b" " * 10_000_000) * 12, {}, r"limits\.unpacked_ratio"),
        (b"<population>" + b"<a>" * 200, {}, r"limits\.xml_depth"),
        (b'<population><person id="' + b"1" * 3_000_000, {}, r"limits\.line_bytes"),
        (b'<!DOCTYPE population [<!ENTITY a "home">]><population>' + PLAN % b"&a;", {}, "XML entity 'a'"),
        (
            b'<!DOCTYPE population [<!ENTITY a SYSTEM "other.txt">]><population>&a;' + PLAN % b"home",
            {},
            "XML entity 'a'",
        ),
        (b"<population>" + (PLAN % b"home")[:-20], {}, "cut short"),
        (b"<network/>", {}, "holds no activities"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_over_a_limit_is_refused(content, limits, words, tmp_path):
    (tmp_path / "records").write_bytes(content)
    with pytest.raises(InputError, match=words):
        city_of(tmp_path / "records", limits=limits)


@pytest.mark.parametrize("lost", [1, 8, 40])
def test_a_truncated_gzip_file_is_never_a_smaller_city(lost, tmp_path):
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(TINY.read_bytes())[:-lost])
    writers.matsim_v6(small_city(), tmp_path)
    (tmp_path / "b.xml.gz").write_bytes((tmp_path / "population.xml.gz").read_bytes()[:-lost])
    for name in ("a.csv.gz", "b.xml.gz"):
        with pytest.raises(InputError, match=f"{name}: the file is cut short"):
            city_of(tmp_path / name)
