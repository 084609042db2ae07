"""The sentences of a page say what was computed: no verdict can be swapped for its opposite.

`sentences.txt` holds each sentence of the sample pages, under the shortest page that has it. After
rewording a page or moving a sample, renew it, and read the difference:

    PYTHONPATH=.:tests/support python tests/report/test_true_prose.py
"""

import ast
import re
import warnings
from pathlib import Path

import pytest
from samples import all_calls, all_obstacles

import symlti as lt
from symlti.analysis.explaining.case_notes import conclude
from symlti.logic import answer, negation, positive, public
from symlti.steps.templates import PLACEHOLDER
from symlti.systems.arguments import plant

pytestmark = pytest.mark.filterwarnings("ignore::symlti.AssumptionWarning")

PINNED = Path(__file__).with_name("sentences.txt")
DENIALS = re.compile(r"\b(not|no|none|never|cannot|neither|nothing|fails?|un(?:stable|bounded))\b")


def verdict_calls():
    for path in sorted(Path(lt.__file__).parent.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "verdict":
                yield f"{path.name}:{node.lineno}", node


def denials(node):
    words = [x.value for x in ast.walk(node) if isinstance(x, ast.Constant)]
    return len(DENIALS.findall(" ".join(x for x in words if isinstance(x, str)).lower()))


def test_each_verdict_affirms_where_its_formula_holds_and_denies_where_it_fails():
    calls = dict(verdict_calls())
    swapped = [at for at, x in calls.items() if denials(x.args[1]) >= denials(x.args[2])]
    assert len(calls) > 15 and not swapped


def test_a_page_whose_working_contradicts_its_result_is_not_printed():
    @public("Sign")
    def is_positive(sys, flip):
        formula = positive(plant(sys).A[0, 0])
        result = answer(formula, "positive")
        conclude(result, found=negation(formula) if flip else formula)
        return result

    assert "positive iff a > 0" in str(lt.derive(is_positive, "[a]", False))
    with pytest.raises(RuntimeError, match="They differ at"):
        lt.derive(is_positive, "[a]", True)


def sentences(derivation):
    """Return the prose with its words filled in. The mathematics is verified elsewhere."""

    def filled(step):
        words = {x: v for x, v in step.without_boxes().values if isinstance(v, str)}
        return PLACEHOLDER.sub(lambda found: words.get(found[1], found[0]), step.text).strip()

    return list(dict.fromkeys(filter(None, map(filled, derivation.steps))))


def pinned():
    blocks = (block.split("\n    ") for block in PINNED.read_text("utf-8").strip().split("\n\n"))
    return {name: lines for name, *lines in blocks}


def test_each_sentence_is_on_the_page_where_it_was_read():
    samples = all_calls() | all_obstacles()
    lost = [
        (name, line)
        for name, lines in pinned().items()
        for line in set(lines) - set(sentences(samples[name].derivation) if name in samples else [])
    ]
    assert not lost, "see the top of this file"


def renew():
    pages = {name: sentences(x.derivation) for name, x in (all_calls() | all_obstacles()).items()}
    home = {}
    for name in sorted(pages, key=lambda name: len(pages[name])):
        home |= {line: name for line in pages[name] if line not in home}
    blocks = ([name, *(x for x in lines if home[x] == name)] for name, lines in pages.items())
    PINNED.write_text("\n\n".join("\n    ".join(x) for x in blocks if x[1:]) + "\n", "utf-8")


if __name__ == "__main__":
    warnings.simplefilter("ignore", lt.AssumptionWarning)
    renew()
