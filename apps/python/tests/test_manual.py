"""Runs the Python samples of the manual, and holds the JSON Schema against the reader and the writer."""

import json
import re
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest

import minorant

ROOT = Path(__file__).resolve().parents[3]
PROTOCOL = ROOT / "docs/oracle-protocol.md"
PAGES = [ROOT / "README.md", ROOT / "apps/python/README.md", *sorted((ROOT / "docs").glob("*.md"))]
SCHEMA = json.loads((ROOT / "packages/formats/problem.schema.json").read_text("utf-8"))


def samples(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def command_line(*args):
    command = ["node", ROOT / "apps/cli/dist/main.js", *args]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


PROGRAMS = {
    f"{page.relative_to(ROOT)}-{k}": code
    for page in PAGES
    if page != PROTOCOL
    for k, code in enumerate(samples(page, "python"))
}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("name", PROGRAMS)
def test_sample(name):
    exec(PROGRAMS[name], {})


def test_the_sample_of_the_protocol(tmp_path):
    [code] = samples(PROTOCOL, "python")
    (tmp_path / "oracle.py").write_text(code, "utf-8")
    result = command_line("minimize", "--json", "--command", f'"{sys.executable}" "{tmp_path / "oracle.py"}"')
    assert result["objective"] == pytest.approx(2, abs=1e-5)


def test_the_schema_accepts_the_manual_and_what_the_writer_writes():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    problems = [json.loads(text) for text in samples(ROOT / "docs/formats.md", "json")]
    assert [minorant.solve(problem).objective for problem in problems] == pytest.approx([3, 3], abs=1e-6)
    for fixture in (ROOT / "packages/formats/test/fixtures").glob("problem-*.json"):
        problems += [json.loads(fixture.read_text("utf-8")), command_line("convert", fixture, "-", "--to", "json")]
    for problem in problems:
        jsonschema.validate(problem, SCHEMA)


@pytest.mark.parametrize(
    "fault",
    [
        {"formatVersion": 3},
        {"sense": None},
        {"lowr": 0},
        {"integers": [0.5]},
        {"rows": {"lower": [0]}},
        {"conic": {"matrix": [[1], [1]], "cones": [{"kind": "power", "dimension": 2}]}},
        {"semidefinite": [{"order": 1, "variables": [-2], "rows": [0], "columns": [0], "values": [1]}]},
    ],
)
def test_the_schema_and_the_reader_refuse_alike(fault):
    problem = {"$schema": "problem.schema.json", "formatVersion": 1, "costs": [0]}
    jsonschema.validate(problem, SCHEMA)
    assert minorant.solve(problem).status == "optimal"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(problem | fault, SCHEMA)
    with pytest.raises(minorant.InputError):
        minorant.solve(problem | fault)
