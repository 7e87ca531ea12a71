import re

import pytest
import yaml
from venuemix.config import Config, Dataset, Section
from venuemix.config_file import load_config
from venuemix.errors import InputError

from tests.helpers.cities import ROOT


def fault(folder, text):
    (folder / "city.yaml").write_text(text)
    with pytest.raises(InputError) as raised:
        load_config(folder / "city.yaml")
    assert "city.yaml" in str(raised.value)
    return str(raised.value)


def test_config_yaml_and_the_model_have_the_same_keys_and_defaults():
    written = yaml.safe_load((ROOT / "config.yaml").read_text())
    assert Config(**written) == Config()
    assert {**Config().plain(), "datasets": None} == {**written, "datasets": None}


def test_every_key_is_in_the_docs():
    docs = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    keys = {field.alias or name for section in Section.__subclasses__() for name, field in section.model_fields.items()}
    assert set(Dataset.model_fields) < keys
    assert [key for key in keys if not re.search(rf"[`.]{key}[`.]|\b{key}:", docs)] == []


@pytest.mark.parametrize("example", sorted((ROOT / "data").glob("*.yaml")), ids=lambda path: path.name)
def test_example_configs_are_valid(example):
    assert load_config(example) != Config()


def test_a_file_overrides_key_by_key_and_the_demo_does_not_leak(tmp_path):
    (tmp_path / "city.yaml").write_text("datasets: [{name: a, records: a.csv}]\ndisease: {calibrate: {value: 3e0}}")
    config = load_config(tmp_path / "city.yaml")
    assert [dataset.name for dataset in config.datasets] == ["a"]
    assert (config.disease.calibrate.target, config.disease.calibrate.value) == ("r0", 3)
    assert config.disease.infectious_days == 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("disease: {infectous_days: 3}", ["disease", "'infectous_days'", "Did you mean 'infectious_days'"]),
        ("datasets: [{name: a, recods: a.csv}]", ["datasets[0]", "Did you mean 'records'"]),
        ("slot_minutes: 10", ["belongs at contacts.slot_minutes"]),
        ("maps: {alpha: [0.9, 1.5]}", ["maps.alpha", "1.5", "0 (all closed) to 1"]),
        ("maps: {alpha: {from: 0.5, to: 1.5}}", ["maps.alpha", "1.5"]),
        ("maps: {alpha: {from: 0.5, too: 1}}", ["maps.alpha", "Did you mean 'to'"]),
        ("maps: {alpha: {from: 0, to: 1, points: 100000}}", ["20,000,000 cells", "limits.map_cells"]),
        ("disease: {calibrate: {target: final_size, value: 30}}", ["write 30% as 0.3"]),
        ("disease: {calibrate: {target: doubling_days}}", ["give a 'value'"]),
        ("disease: {infectious_days: -1}", ["disease.infectious_days", "greater than 0"]),
        ("disease: {infectious_days: .nan}", ["disease.infectious_days"]),
        ("disease: {infectious_days: yes}", ["should be a number"]),
        ("models: [contakt]", ["models[0]", "'contact'"]),
        ("scenarios: [{name: a, lpps: 1.5}]", ["scenarios[0].lpps", "1.5"]),
        ("scenarios: [{name: a}]", ["does nothing"]),
        ("scenarios: [{name: a, cap: 5, datasets: [dmo]}]", ["Did you mean 'demo'"]),
        ("scenarios: [{name: a, close_venues: [007]}]", ["line 1", "007", "quotes"]),
        ("uncertainty: {target: [3, 4]}", ["uncertainty.target", "around"]),
        ("datasets: [{name: a, records: x}, {name: A, records: y}]", ["two are named"]),
        ("datasets: [{name: ../a, records: x}]", ["cannot name a results folder"]),
        ("seed: 1\nseed: 2", ["line 2", "set twice"]),
        ("seed: [1", ["line 1", "Mend the YAML"]),
        ("just,a,table", ["venuemix init"]),
    ],
)
def test_a_fault_is_one_message_with_the_key_and_the_mend(tmp_path, text, words):
    message = fault(tmp_path, text)
    assert "\n" not in message
    assert [word for word in words if word not in message] == []
