import re
from importlib.util import find_spec
from pathlib import Path

import pytest
from kbread.pipeline.experiments.running import known_experiments

KNOWN = known_experiments()


@pytest.mark.parametrize("name", KNOWN)
def test_a_misspelt_setting_is_refused_before_anything_is_read_or_written(kbread, tmp_path, name):
    ended = kbread("experiment", name, "--data", tmp_path, "--out", tmp_path / "out", "--set", "sedes=1")
    assert ended.code == 2 and "no setting 'sedes'" in ended.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("subject", sorted({known.module.rpartition(".")[0] for known in KNOWN.values()}))
def test_every_setting_that_is_read_is_declared(subject):
    source = "".join(file.read_text() for file in Path(find_spec(subject).origin).parent.glob("*.py"))
    read = set(re.findall(r'\.option\(\s*"(\w+)"', source))
    declared = {
        name for known in KNOWN.values() if known.module.startswith(subject) for name in known.settings
    }
    assert read and read <= declared
