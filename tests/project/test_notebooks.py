"""Each lesson runs, and the output stored in it is what the code gives today."""

import importlib.util
import re
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_output

ROOT = Path(__file__).resolve().parents[2]
_spec = importlib.util.spec_from_file_location("run_notebooks", ROOT / "tools" / "run_notebooks.py")
runner = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(runner)

each_notebook = pytest.mark.parametrize("path", runner.NOTEBOOKS, ids=lambda path: path.stem)


def shown(cell):
    """Return the text of each output, in every format. Pixels vary with matplotlib and fonts."""
    texts = []
    for output in cell.get("outputs", []):
        data = output.get("data") or {output.output_type: output.get("text")}
        texts.append({"picture": ""} if "image/png" in data else dict(data))
    return texts


@each_notebook
def test_stored_output_is_current(path, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))  # a lesson may not need LaTeX
    for stored, fresh in zip(runner.read(path).cells, runner.execute(path).cells, strict=True):
        assert shown(stored) == shown(fresh), (
            f"{stored.source}\nRun tools/run_notebooks.py, and read the prose against the output."
        )


@each_notebook
def test_notebook_is_fit_to_hand_out(path):
    notebook = runner.read(path)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        assert not re.search(r"from symlti|import symlti\.|lt\._", cell.source)
        assert not re.search(r"/tmp/|/home/|site-packages| at 0x", str(shown(cell)))


def test_readme_lists_the_notebooks():
    readme = (ROOT / "notebooks" / "README.md").read_text(encoding="utf-8")
    assert re.findall(r"\((\S+\.ipynb)\)", readme) == [path.name for path in runner.NOTEBOOKS]
    assert runner.NOTEBOOKS


def test_progress_is_dropped_and_printed_text_is_joined():
    pieces = [("stdout", "one\n"), ("stderr", "\rplace: working, 3 s"), ("stdout", "two\n")]
    outputs = [new_output("stream", name=name, text=text) for name, text in pieces]
    assert [output.text for output in runner.lasting_outputs(outputs)] == ["one\ntwo\n"]


def test_a_warning_is_never_stored():
    output = new_output("stream", name="stderr", text="1.py:1: AssumptionWarning: needs a < 0")
    with pytest.raises(RuntimeError, match="needs a < 0"):
        runner.lasting_outputs([output])
