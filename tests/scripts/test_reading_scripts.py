"""Problem files."""

import re
import warnings

import pytest
import sympy as sp

from symlti.errors import InputError
from symlti.scripts.problems import read_file, read_problem
from symlti.scripts.selection import Problem

a, b, c, m, k, s, z, K, T = sp.symbols("a b c m k s z K T")
M, Q = sp.ImmutableMatrix, sp.Rational
PLANT = "A = [0 1; a 0]; B = [0; 1];\n"
SCRIPT = """\
% Übung 3: a mass on a spring; 100% linear
clear; close all; clc
syms m k positive
syms c real
assume(c >= 0)
%{
A = [this is
  %{
  nested
  %}
no code
%}
label = 1;  # as Octave has it
A = [0     1      % position
     -k/m  -c/m];
B = [0, ... the force
     1/m]';
C = eye(1, 2); D = 0;
poles = [-1+2i -1-2i]
"""
EXPECTED = Problem(
    A=M([[0, 1], [-k / m, -c / m]]),
    B=M([0, 1 / m]),
    C=M([[1, 0]]),
    D=M([0]),
    poles=[-1 + 2 * sp.I, -1 - 2 * sp.I],
    assuming=(m > 0) & (k > 0) & (c >= 0),
)

pytestmark = pytest.mark.filterwarnings("error")


def quietly(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return read_problem(text)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_files_as_they_are_saved(tmp_path, encoding, newline):
    (tmp_path / "plant.m").write_bytes(SCRIPT.replace("\n", newline).encode(encoding))
    assert read_file(tmp_path / "plant.m") == EXPECTED


@pytest.mark.parametrize("comment", ["% 表示ソ".encode("cp932"), "% Привет…".encode("cp1251")])
def test_comments_in_another_code_page_do_no_harm(tmp_path, comment):
    (tmp_path / "plant.m").write_bytes(comment + b" A = 2\nA = 1")
    assert read_file(tmp_path / "plant.m") == Problem(A=M([1]))


def test_files_that_are_no_script(tmp_path):
    for data, message in [(b"PK\x03\x04", "live script"), (b"A = 1;" * 9 + b"\0;", "not text")]:
        (tmp_path / "plant.m").write_bytes(data)
        with pytest.raises(InputError, match=message):
            read_file(tmp_path / "plant.m")
    for path in (tmp_path, tmp_path / "missing.m"):
        with pytest.raises(InputError, match="Cannot open"):
            read_file(path)


@pytest.mark.parametrize("text, G, dt", [
    ("s = tf('s'); G = K/(s*(s + 1))", K / (s * (s + 1)), 0),
    ("num = [1 2]; den = conv([1 1], [1 3]); G = tf(num, den)", (s + 2) / (s**2 + 4 * s + 3), 0),
    ("G(s) = K(s+1)^2/(2s^3)", K * (s + 1) ** 2 / (2 * s**3), 0),
    ("plant = zpk([], [-1 -2], 5)", 5 / ((s + 1) * (s + 2)), 0),
    ("A = 2; G = 1/(A*s + 1)", 1 / (2 * s + 1), 0),
    ("G = tf({1, 2}, {[1 1], [1 0]})", [[1 / (s + 1), 2 / s]], 0),
    ("G = tf(1, [1 -0.5], 0.1)", 1 / (z - Q(1, 2)), Q(1, 10)),
    ("z = tf('z', T); G = 1/z", 1 / z, T),
    ("sys = tf(1, [1 0], -1)", 1 / z, True),
    ("G = 1/(z - a)", 1 / (z - a), True),
    ("dt = 2; G = 1/z", 1 / z, 2),
])  # fmt: skip
def test_transfer_functions(text, G, dt):
    problem = read_problem(text)
    assert problem == Problem(G=M(G if isinstance(G, list) else [G]), dt=dt)
    assert (problem.dt is True) == (dt is True)


@pytest.mark.parametrize("ending, dt", [
    ("", 0), ("dt = 0.1", Q(1, 10)), ("dt = true", True), ("Ts = 0.1", 0),
    ("Ts = 0.5; sys = ss(A, B, [1 0], 0, Ts)", Q(1, 2)), ("P = ss(A, B, [1 0], 0, -1)", True),
    ("ss(A, B, [1 0], 0, T)", T),
    ("sys = ss(A, B, [1 0], 0, 'Ts', 2, 'StateName', {'x' 'v'}); sys.InputName = 'F';", 2),
])  # fmt: skip
def test_time_base(ending, dt):
    problem = read_problem(PLANT + ending)
    assert (problem.A, problem.B, problem.dt) == (M([[0, 1], [a, 0]]), M([0, 1]), dt)
    assert (problem.dt is True) == (dt is True)


@pytest.mark.parametrize("text, A", [
    ("syms i; A = [i 2i j]", [[sp.Symbol("i"), 2 * sp.I, sp.I]]),
    ("A = [a 1i]'", [a, -sp.I]),
    ("a = 1; clear a; A = a", [a]),
    ("syms a b; A = [a b]; a = 2; A = subs(A)", [[2, b]]),
    ("A = subs([a b], {a, b}, {b, 1}) * sym('1/3')", [[b / 3, Q(1, 3)]]),
    ("function [A, B] = plant(m)\nA = 1/m;\nend\nfunction f\nA = 2;\nend", [1 / m]),
    ("A = 1; return\nA = 2", [1]),
    ("do = 2; A = do", [2]),
    ("α = 2; A = alpha", [2]),
])  # fmt: skip
def test_symbolic_statements(text, A):
    assert read_problem(text) == Problem(A=M(A))


@pytest.mark.parametrize("text, assuming", [
    ("syms a b; assume(a, 'positive'); assumeAlso(a < b)", (a > 0) & (a < b)),
    ("syms('a', 'b', 'positive'); assumeAlso(a ~= 1 & b <= 2)",
     (a > 0) & (b > 0) & sp.Ne(a, 1) & (b <= 2)),
    ("assume([a b] > 0)", (a > 0) & (b > 0)),
    ("syms a positive; syms a", True),
    ("syms c positive", True),
    ("unused = inv([a 1; 1 a])", True),
])  # fmt: skip
def test_assumptions(text, assuming):
    assert read_problem(text + "\nA = [a b; 0 0]").assuming == assuming


@pytest.mark.parametrize("formula", ["inv(E)*F", "E\\F", "F/E", "E^-1*F"])
def test_an_inverse_assumes_that_it_exists(formula):
    problem = read_problem(f"E = [a 1; 0 b]; F = [1 0; 0 1]; X = {formula}; A = X;")
    assert (problem.A * M([[a, 1], [0, b]])).applyfunc(sp.cancel) == sp.eye(2)
    assert problem.assuming == sp.Ne(a * b, 0)


@pytest.mark.parametrize("line", [
    "step(A, B)", "figure", "grid on", "title('50% of it; A = 3')", 'disp("it\'s ] A = 3")',
    "K = place(A, B, [-1 -2]);", "[V, E] = eig(A);", "t = 0:0.001:100;", "poles = eig(A)",
    "for n = 1:3, x(n) = A(n); end", "if A(1) == 0\n disp yes\nelse\n y = 2;\nend", "x.A = 3",
    "function y = f(x)\n A = 3;\nend", "f = @(t, x) A*x;", "names = {'a;', 'b%'};", "x = 1 +* 2",
])  # fmt: skip
def test_what_the_system_cannot_depend_on_is_skipped(line):
    assert read_problem(PLANT + line) == read_problem(PLANT)


@pytest.mark.parametrize("text", [
    PLANT + "if rand > 2, A(1, 2) = 5; end", PLANT + "for n = 1:m, B(n) = n; end",
    PLANT + "if (x) A = 1; end", PLANT + "if x, else if y, end, A = 1; end",
    PLANT + "try A = 2; catch, end", PLANT + "[A, B] = ssdata(other);", PLANT + "A = logm(A);",
    PLANT + "A(rand) = 1;", PLANT + "A++;", PLANT + "x = A = 2;", PLANT + "load data.mat",
    PLANT + "eval('A = 1')", PLANT + "more_parameters", PLANT + "dt = period();",
    PLANT + "if x, return, end\nA = 1;", PLANT + "if x, assume(a > 0), end",
    PLANT + "assume(isprime(a))", PLANT + "sys = ss(A, B, [1 0], 0, period());",
    PLANT + "sys = ss(A, B, [1 0], 0); sys = balreal(sys);", PLANT + "if x, clear, end",
    PLANT + "sys = ss(A, B, [1 0], 0); sys.E = 2*eye(2);", PLANT + "A = [1 2; 3];",
    PLANT + "sys = ss(A, B, [1 0], 0, 'InputDelay', 1);", PLANT + "global A, change(1)",
    "\na = input('a'); b = 2*a;\nA = [b 1]", "\nparameters\n" + PLANT, "\nsyms a(t)\n" + PLANT,
    "\nwhile x, a = 1; end\n" + PLANT, "\nA = f(a + 1)", "\nG = feedback(P, 1)",
])  # fmt: skip
def test_a_skipped_statement_never_changes_the_answer(text):
    with pytest.raises(InputError, match="line 2"):
        read_problem(text)


def test_a_variable_that_is_set_again_is_known_again():
    assert quietly("A = magic(2); load x\nA = 1;") == Problem(A=M([1]))
    problem = quietly(PLANT + "D = 0; sys = ss(A, B, [1 0], D); [V, D] = eig(A);")
    assert M([0]) == problem.D


@pytest.mark.parametrize("text, message", [
    (PLANT + "a = 2", "a is assigned after it is used"),
    (PLANT + "dt = 0.1; t = 0:dt:1", "dt makes the system discrete"),
    (PLANT + "sys = ss(2*A, B, [1 0], 0)", "taken from sys"),
    (PLANT + "C = [0,5 1]", "not a decimal comma"),
    (PLANT + "assume(a > 0); assume(a < 1)", "assumeAlso"),
])  # fmt: skip
def test_doubtful_scripts_are_pointed_out(text, message):
    with pytest.warns(UserWarning, match=f"line 2: .*{message}"):
        assert M([0, 1]) == read_problem(text).B


@pytest.mark.parametrize("text, message", [
    ("", "defines no system"), ("x = 1\nA = [1 2\nB = 1", "line 2, column 5: this [ is never"),
    ("A = 1)", "closes nothing"), ("A = 1\ndisp('x)", "string"), ("A = 1\nif x", "no end"),
    ("A = 1\nend", "no block"), ("A = 1\n%{\n", "block comment"), ("A = 1; dt = -2", "positive"),
    ("A = eye(2); B = A(3, 1)", "column 17: an index is outside"), ("G = 1/s; dt = 1", "use z"),
    ("G = tf(1, [1 1], 1) + tf(1, [1 1], 2)", "time bases"), ("G = 1/s(s + 1)", "ambiguous"),
    ("a = 0,5; A = a", "decimal comma"),
])  # fmt: skip
def test_errors(text, message):
    with pytest.raises(InputError, match=f"Cannot read plant.m.*{re.escape(message)}"):
        read_problem(text, "plant.m")


def test_a_name_that_may_be_a_product_is_pointed_out():
    with pytest.warns(UserWarning, match="Ts is read as one parameter"):
        assert read_problem("G = K/(Ts + 1)").G.has(sp.Symbol("Ts"))
