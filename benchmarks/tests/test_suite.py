import re
import subprocess

import pytest

from harness.errors import UsageError
from harness.suite import load_suite, shipped_suites


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return str(folder)


def names(suite):
    return [case.name for case in suite.cases]


def test_a_table_mixes_inline_data_files_and_answers(tmp_path):
    rows = "# note\nmodel\tdata\tanswer\nm\tn=1;k=2\tsat\nm.mzn\ta.dzn\t-4\nm\tb.json\nm\t-\t-\n"
    source = write(tmp_path, {"cases.tsv": rows, "m.mzn": "", "a.dzn": "", "more/b.json": ""})
    suite = load_suite(source)
    assert [(case.name, case.expected) for case in suite.cases] == [
        ("m/n=1;k=2", "sat"),
        ("m/a.dzn", -4),
        ("m", None),
    ]
    assert suite.left_out == ["m/b.json"]
    supplied = load_suite(source, [tmp_path / "more"], re.compile("json"))
    assert [case.data_file for case in supplied.cases] == [tmp_path / "more/b.json"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "first row"),
        ("model\nabsent\n", "cases.tsv:2: no model"),
        ("model\tanswer\nm\tmaybe\n", "answer `maybe`"),
        ("model\tdata\nm\tdata.txt\n", "data `data.txt`"),
        ("model\nm\nm\n", "2 times"),
    ],
)
def test_a_bad_table_is_explained(tmp_path, rows, message):
    with pytest.raises(UsageError, match=message):
        load_suite(write(tmp_path, {"cases.tsv": rows, "m.mzn": ""}))


def test_the_challenge_layout_pairs_each_model_with_its_data(tmp_path):
    files = {
        "p/model.mzn": 'include "part.mzn"; solve satisfy;',
        "p/part.mzn": "% helps to solve it",
        "p/model.mzc.mzn": "",
        "p/1.dzn": "",
        "p/large/2.json": "",
        "q/a.mzn": "",
        "q/b.mzn": "",
        "q/1.dzn": "",
    }
    suite = load_suite(write(tmp_path, files))
    assert names(suite) == ["p/1.dzn", "p/large/2.json", "q/a/1.dzn", "q/b/1.dzn"]


def test_models_without_data_are_cases(tmp_path):
    assert names(load_suite(write(tmp_path, {"a.mzn": "", "b.mzn": "", "LICENSE": ""}))) == [*"ab"]


@pytest.mark.parametrize("name", shipped_suites())
def test_shipped_cases_have_answers(name):
    assert all(case.expected is not None for case in load_suite(name).cases)


@pytest.mark.parametrize("name", ["ordinary", "expert", "domains"])
def test_shipped_models_accept_their_data(name):
    for case in {case.model: case for case in load_suite(name).cases}.values():
        command = ["minizinc", "--solver", "gecode", "-G", "std", "--instance-check-only"]
        check = subprocess.run([*command, *case.arguments], capture_output=True, text=True)
        assert check.returncode == 0, check.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_table_reads_the_same_in_any_encoding(tmp_path, encoding):
    (tmp_path / "m.mzn").touch()
    table = tmp_path / "cases.tsv"
    table.write_bytes("# Größe\r\nmodel\tdata\tanswer\r\nm\tn=1\t7".encode(encoding))
    assert [(case.name, case.expected) for case in load_suite(str(table)).cases] == [("m/n=1", 7)]
