import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "kb": (),
    "parsers": ("kb.snapshot", "kb.ontology", "kb.values", "kb.errors"),
    "pipeline": ("kb", "parsers", "data_manifests"),
    "flows": ("pipeline",),
    "cli": ("kb", "parsers", "pipeline", "flows"),
}


def imports_of(file):
    package = file.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = [*package[: len(package) + 1 - node.level], *filter(None, [node.module])]
            yield from (".".join([*base, alias.name]) for alias in node.names)
        elif isinstance(node, ast.ImportFrom | ast.Import):
            assert not ast.unparse(node).split()[1].startswith("kbread"), f"{file} should import relatively"


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    allowed = tuple(f"{name}." for name in (folder, *MAY_IMPORT[folder]))
    found = {(str(file), name) for file in (ROOT / folder).rglob("*.py") for name in imports_of(file)}
    assert found and not {pair for pair in found if not f"{pair[1]}.".startswith(allowed)}


@pytest.mark.parametrize(
    ("code", "barred"),
    [
        (
            "from kbread.cli.main import build_app; build_app()",
            "duckdb numpy pyarrow prefect spacy numba scipy rdflib",
        ),
        ("from kbread.pipeline import status, why, runs", "numpy pyarrow prefect spacy numba scipy rdflib"),
        ("from kbread.pipeline import *", "prefect spacy"),
    ],
)
def test_heavy_libraries_load_only_when_they_are_needed(code, barred):
    loaded = subprocess.check_output(
        [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"], text=True
    )
    assert not set(barred.split()) & set(loaded.split())


def test_a_wheel_holds_every_kind_of_file_in_the_source():
    packaged = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-data"]["*"]
    files = [file for folder in (*MAY_IMPORT, "data_manifests") for file in (ROOT / folder).rglob("[!.]*.*")]
    assert {f"*{file.suffix}" for file in files if "__pycache__" not in file.parts} == {"*.py", *packaged}
