import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import venuemix

from tests.helpers.cities import ROOT, TINY


def test_the_examples_in_the_docs_run():
    names = {}
    for code in re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "api.md").read_text(), re.DOTALL):
        exec(code, names)
    assert names["epidemic"].final_size == pytest.approx(0.3)
    assert set(names["tables"]["scenarios"]["model"]) == {"contact", "simulation"}


def test_generating_functions_of_a_dataframe():
    city = venuemix.load_city(pd.read_csv(TINY))
    assert city.g(0.5) == pytest.approx(1 / 4 + 3 / 4 * 0.5**4)
    assert city.g(1, derivative=2) == pytest.approx(3 / 4 * 4 * 3)
    assert city.h(np.array([0, 0.5])) == pytest.approx([0, (5 * 0.5 + 2 * 0.25 + 0.125) / 8])


def test_a_dataframe_may_hold_timestamps_durations_and_a_roster():
    stays = pd.read_csv(TINY)
    typed = stays.assign(
        start=pd.Timestamp("2024-03-04", tz="Asia/Kolkata") + pd.to_timedelta(stays.start, "s"),
        duration=pd.to_timedelta(stays.duration, "s"),
    )
    city = venuemix.load_city(typed, households=pd.DataFrame({"household": list("ABCDE")}))
    assert (city.structure["households"], city.structure["points"], city.structure["mean_contacts"]) == (5, 8, 2)


def test_arguments_are_checked_as_the_config_is():
    with pytest.raises(venuemix.InputError, match="Did you mean 'infectious_days'"):
        venuemix.fit(venuemix.load_city(TINY), infectous_days=3)
    with pytest.raises(venuemix.InputError, match=r"1\.5 is out of range"):
        venuemix.fit(venuemix.load_city(TINY)).quarantine_map(alpha=1.5)


def test_the_snakefile_and_the_command_load_no_heavy_library():
    code = "import sys, venuemix.cli, venuemix.stages.launch; print({'numpy', 'numba', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_no_layer_imports_one_below_it():
    layers = ["records", "contacts", "models", "planning", "report", "papers", "stages"]
    for index, layer in enumerate(layers):
        source = "".join(file.read_text() for file in (ROOT / "pipeline" / "venuemix" / layer).rglob("*.py"))
        assert not set(re.findall(r"(?:from|import) venuemix\.(\w+)", source)) & set(layers[index + 1 :])
        assert not re.search(r"(from|import) snakemake", source)
