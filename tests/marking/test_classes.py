"""Sheets and classes: the same marks from any saving of a file, and faults named by their place."""

import csv
import io
import json
import os
import time
from pathlib import Path

import pytest

import symlti as lt
from symlti.cli import main
from symlti.marking import class_marks, pool
from symlti.marking.sheets import parse_sheet

SHEET = """
title = "Homework 3"
digits = 3
[variants]
p = [1, 2, 2.5]
q = [4, 5]

[[question]]
name = "Q1"
text = "For which $K$ is the loop stable?"
ask = "is_internally_stable"
args = ["1/(s(s + p)(s + q))", "K"]
points = 2

[[question]]
name = "Q2"
text = "Find the poles."
ask = "poles"
args = ["1/(s^2 + ps + q)"]
"""
CLASS = [
    ["Zoë", "1", "4", "0 &lt; K &lt; 20", "-0.5 ± 1.94i"],
    ["s2", "2", "5", "K < 70", "-1+2j,\n-1-2j"],
    ["=1+1", "2", "5", "70 > k", "-1 ± 2.1i"],
    ["s4", "2.5", "4", "", 'see "photo"; sorry'],
]
HEADER = ["id", "p", "q", "Q1", "Q2"]
STATUSES = [("right", "rounded"), ("wrong", "right"), ("wrong", "wrong"), ("blank", "unreadable")]
forking = pytest.mark.skipif(pool.START_METHOD != "fork", reason="workers inherit the patches")


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    Path("hw.toml").write_text(SHEET)


def save(rows, encoding="utf-8", **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    Path("a.csv").write_bytes(out.getvalue().encode(encoding))


def graded(rows, sheet=SHEET, **options):
    Path("hw.toml").write_text(sheet)
    save(rows)
    return lt.grade("hw.toml", "a.csv", **options)


def statuses(marks):
    return [(row["Q1 status"], row["Q2 status"]) for row in marks]


def test_the_files_that_are_written(capsys):
    save([HEADER, *CLASS])
    words = "grade hw.toml a.csv -o m.csv --feedback pages --gradescope scope --format tex"
    assert main(words.split()) == 0
    rows = list(csv.DictReader(io.StringIO(Path("m.csv").read_text(encoding="utf-8"))))
    assert [*rows[0]] == [
        "id",
        "Q1",
        "Q1 status",
        "Q1 feedback",
        "Q2",
        "Q2 status",
        "Q2 feedback",
        "total",
    ]
    assert statuses(rows) == STATUSES and [row["total"] for row in rows] == ["3", "1", "0", "0"]
    assert rows[2]["id"] == "'=1+1" and (rows[3]["Q1"], rows[3]["Q2"]) == ("0", "")
    summary = Path("m-summary.txt").read_text(encoding="utf-8")
    assert "2 like K < 70" in summary and "for you to mark, s4" in summary
    assert summary in capsys.readouterr().out
    results = json.loads(Path("scope/s4/results.json").read_text())
    assert results["score"] == 0 and ["score" in x for x in results["tests"]] == [True, False]
    assert len(list(Path("pages").glob("*.tex"))) == 4


@pytest.mark.parametrize(
    ("encoding", "delimiter", "rows"),
    [
        (
            "cp1252",
            ";",
            [
                ["Results; term 1"],
                [],
                HEADER,
                [""] * 5,
                *CLASS,
                ["Overall average", "", "", "1", ""],
            ],
        ),
        ("utf-16", "\t", [HEADER, *CLASS[:2], HEADER, *CLASS[2:], CLASS[0]]),
        (
            "utf-8-sig",
            ",",
            [["Q2 ", "q", "ID", "q1", "p"], *([x[i] for i in (4, 2, 0, 3, 1)] for x in CLASS)],
        ),
        (
            "utf-8",
            ",",
            [
                [
                    "ID number",
                    "Email address",
                    "p",
                    "q",
                    "Question 1",
                    "Response 1",
                    "Right answer 1",
                    "Response 2",
                ],
                *(["", x[0], *x[1:3], "K?", x[3] or "-", "0<K<1", x[4]] for x in CLASS),
            ],
        ),
        (
            "utf-8",
            ",",
            [
                [
                    "id",
                    "p",
                    "q",
                    "71: For which K is the loop stable?",
                    "1.0",
                    "65: Poles?",
                    "1.0",
                    "score",
                ],
                *([*x[:4], "0.0", x[4].replace(",", "\\,"), "0.0", "0"] for x in CLASS),
            ],
        ),
        (
            "utf-8",
            ",",
            [
                [
                    "Timestamp",
                    "Username",
                    "p",
                    "q",
                    "Find the poles.",
                    "For which K is the loop stable?",
                ],
                *(["2026/01/02", *x[:3], x[4], x[3]] for x in CLASS),
            ],
        ),
    ],
    ids=["title", "repeats", "order", "Moodle", "Canvas", "Forms"],
)
@pytest.mark.filterwarnings("ignore:.*taken in their order")
def test_however_it_was_saved(encoding, delimiter, rows):
    save(rows, encoding, delimiter=delimiter)
    marks = lt.grade("hw.toml", "a.csv")
    assert statuses(marks) == STATUSES and "Zoë" in marks.rows[0]


def test_columns_by_choice_and_a_second_attempt():
    rows = [
        ["who", "p", "q", "a", "b", "c"],
        ["07", 1, 4, "", "K>0", ""],
        ["7", 1, 4, "", "0<K<20", ""],
    ]
    with pytest.warns(UserWarning, match="lines 2 and 3. Line 3 counts"):
        marks = graded(rows, columns={"id": "who", "Q1": "b", "Q2": 4})
    assert statuses(marks) == [("right", "blank")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,p,q,Q1\ns1,1,4,x", "line 1: no single column is found for Q2"),
        ("id,p,Q1,Q2\ns1,1,x,y", "found for q"),
        ("id,p,q,Q1,Q2\ns1,1,4,x,y\ns2,7,4,x,y", "line 3: p is '7'"),
        ("id,p,q,Q1,Q2\ns1,1,4,K>0,K<20,y", "line 2: there are 6 cells"),
        ('id,p,q,Q1,Q2\ns1,1,4,"K>0,y\ns2,1,4,x,y', "line 2: a cell begins with a quote"),
        ("id,Q1,Q2\ns1,x,y\n,x,y", "line 3: the column id is empty"),
        ("id,Q1,Q2\n", "no students"),
        ("", "empty"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_a_bad_file(text, words):
    Path("a.csv").write_text(text)
    with pytest.raises(lt.InputError, match=words):
        lt.grade("hw.toml", "a.csv", "m.csv")
    assert not Path("m.csv").exists()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("digits = 3", "digits = ", "line 3"),
        ("digits = 3", "format = 2", "format 1, not 2"),
        (
            "points = 2",
            "point = 2",
            r"question 1 \(line 8\): there is no key 'point'. Did you mean points",
        ),
        ("points = 2", 'points = "2"', "points must be a number"),
        ('"poles"', '"pole"', "question 2.*Did you mean poles"),
        ('"poles"', '"load"', "no function that a sheet can ask for"),
        ('name = "Q2"', 'name = "q1"', "is taken"),
        ('"K"]', '"@Q2"]', "no earlier question"),
        (', "K"]', "]", "missing a required argument"),
        ("ps + q)", "ps + q", "Q2, for p = 1, q = 4: Cannot read"),
        ("q = [4, 5]", "q = 4", "q must be a list"),
        ("digits = 3", 'require = "p > 9"', "require"),
    ],
)
def test_a_bad_sheet(old, new, words):
    with pytest.raises(lt.InputError, match=words):
        graded([HEADER, *CLASS], SHEET.replace(old, new))


PARTS = """
[systems.plant]
A = "[0 1; 0 0]"
B = "[0; 1]"
C = "[1 0]"
[[question]]
ask = "place"
args = ["@plant", [-1, -2]]
partial = true
[[question]]
ask = "reference_gain"
args = ["@plant", "@Q1"]
[[question]]
ask = "rank"
args = ["[1 a; a 1]"]
partial = true
[[question]]
ask = "routh"
args = ["s^2 + a s + 1"]
kwargs = { assume = "a < 5" }
part = "stable"
"""


def test_follow_through_and_part_marks():
    rows = [
        ["name", "Q1", "Q2", "Q3", "Q4"],
        ["a", "[2 3]", "2", "1 if a = ±1, else 2", "0 < a < 5"],
        ["b", "[5 3]", "5", "2", "a > 1"],
        ["c", "[5 4]", "4", "0", ""],
        ["d", "oops", "4", "", ""],
    ]
    points = [[row[f"Q{n}"] for n in "1234"] for row in graded(rows, PARTS)]
    assert points == [["1"] * 4, ["0.5", "1", "0.5", "0"], ["0"] * 4, ["", "", "0", "0"]]


def test_a_variant_follows_from_the_id_as_it_always_has():
    sheet = parse_sheet(SHEET, "")
    drawn = [
        tuple(map(str, sheet.variant_of(x).values())) for x in ("a", "b", "c", "1042", "x@y.z")
    ]
    assert drawn == [("1", "4"), ("2.5", "4"), ("1", "4"), ("1", "5"), ("2", "4")]
    assert sheet.variant_of(" 001042") == sheet.variant_of("1042")
    narrow = parse_sheet('require = "2p = q"' + SHEET, "")
    assert all(2 * x["p"] == x["q"] for x in map(narrow.variant_of, "abcdefgh"))


def test_sheets_go_out_and_come_back():
    save([["Student ID"], ["a"], ["../b\\x"], ["CON"]])
    files = lt.write_sheets("hw.toml", "a.csv", "out", format="tex")
    assert {x.resolve().parent.name for x in files} == {"questions", "solutions", "out"}
    with open("out/variants.csv", encoding="utf-8") as file:
        rows = [(x["Student ID"], float(x["p"]), float(x["q"])) for x in csv.DictReader(file)]
    marks = graded(
        [["id", "Q1", "Q2"], *([x, f"0 < K < {p * q * (p + q)}", ""] for x, p, q in rows)]
    )
    assert statuses(marks) == [("right", "blank")] * 3
    bound = f"K < {rows[0][1] * rows[0][2] * sum(rows[0][1:]):g}"
    pages = [Path("out", x, "a.tex").read_text() for x in ("questions", "solutions")]
    assert [bound in page for page in pages] == [False, True]


def test_a_question_page_does_not_give_an_earlier_answer_away():
    Path("hw.toml").write_text(PARTS)
    save([["id"], ["a"]])
    lt.write_sheets("hw.toml", "a.csv", "out")
    page = Path("out/questions/a.md").read_text(encoding="utf-8")
    assert "your answer to Q1" in page and "2 & 3" not in page


def test_a_variant_without_an_answer_is_refused_though_nobody_has_it():
    sheet = '[variants]\np = [1, 0]\n[[question]]\nask = "acker"\nargs = ["[1]", "[p]", [-1]]'
    Path("hw.toml").write_text(sheet)
    save([["id", "p"], ["a", 1]])
    with pytest.raises(lt.InputError, match="Q1, for p = 0: there is no answer"):
        lt.write_sheets("hw.toml", "a.csv", "out")
    assert not Path("out").exists()
    marks = graded([["id", "p", "Q1"], ["a", 0, "impossible"]], sheet + "\nimpossible = true")
    assert marks.rows[0][-1] == "1"


@forking
@pytest.mark.parametrize(
    ("trouble", "words"),
    [
        (lambda: sum(range(10**15)), "time limit"),  # which nothing in Python interrupts
        (lambda: time.sleep(600), "time limit"),
        (os.abort, "stopped"),
        (lambda: bytearray(2 * pool.MEMORY), "MemoryError"),
    ],
)
def test_one_answer_neither_hangs_nor_ends_the_run(trouble, words, monkeypatch):
    marked = class_marks._marked
    monkeypatch.setattr(pool, "_BUSY_MACHINE", 3)
    monkeypatch.setattr(
        class_marks, "_marked", lambda *x: trouble() if x[-1] == "K < 70" else marked(*x)
    )
    marks = list(graded([HEADER, *CLASS], timeout=1))
    assert statuses(marks) == [STATUSES[0], ("undecided", "right"), *STATUSES[2:]]
    assert words in marks[1]["Q1 feedback"] and not pool.multiprocessing.active_children()


def test_without_fork(monkeypatch):
    monkeypatch.setattr(pool, "START_METHOD", "spawn")
    assert statuses(graded([HEADER, *CLASS], workers=1)) == STATUSES


def test_a_failed_run_leaves_earlier_output_whole(monkeypatch):
    Path("m.csv").write_text("earlier")
    write = Path.write_bytes

    def full(path, data):
        if data.startswith(b"Homework"):
            raise OSError(28, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(lt.SymltiError, match="No space"):
        graded([HEADER, *CLASS], output="m.csv")
    with pytest.raises(lt.InputError, match="a file that is read"):
        lt.grade("hw.toml", "a.csv", "./a.csv")
    assert Path("m.csv").read_text() == "earlier" and len(os.listdir()) == 3
