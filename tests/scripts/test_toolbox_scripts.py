"""Scripts as coursework has them: the toolbox, blocks, fields, and which system is meant."""

import random
import shutil
import subprocess
import sys
import time
import traceback
import warnings

import pytest
import sympy as sp

import symlti as lt
from symlti.scripts.loading import system_of
from symlti.scripts.problems import read_problem

s, z, M = lt.s, lt.z, sp.Matrix
DATA = (
    "P = tf([1 3], [2 3.1 4 0.7]); F = [0 1; -2.5 -0.3]; g = [0; 2]; h = [1 0.5];"
    "S = ss(F, g, h, 0); W = ss(F, [g h'], [h; g'], [0 1; 0 0]); s = tf('s');"
)
# Each sets X, with ⏎ for a line end. Octave gives its value at a point.
CONSTRUCTS = """
[a, b, c, d] = tf2ss([2 1 0], [2 5 6]); X = ss(a, b, c, d)
[n, d] = ss2tf(F, g, h, 1); X = tf(n, d)
[n, d] = tfdata(P*(1 + 1/s), 'v'); X = tf([n(end) d(1)], d)
[n, d] = tfdata(feedback(P, tf(1, [3 1]))); X = tf(1, d{1})
[a, b, c, d] = ssdata(S); X = ss(a', c', b', d)
X = ss(P)
X = tf(S)
X = zpk(S)*2
X = feedback(P, 1)
X = feedback(2*P, tf(1, [1 1]), +1)
X = feedback(S, P)
X = feedback(S, 3)
X = feedback(W, eye(2))
X = series(S, P)
X = series(W, W(:, [2 1]))
X = parallel(S, S) - 2*S + 1
X = parallel(P, 1/s)
X = -S*S/2
X = [P, S; 1, 1/s]
X = append(S, P)
X = minreal(P*(2*s^3 + 3.1*s^2 + 4*s + 0.7)/(s + 3)^2)
X = minreal(S + S)
X = c2d(P, 0.1)
X = c2d(S, 0.2, 'tustin')
X = feedback(3*c2d(S, 0.5, 'zoh'), 1)
X = pid(1, 2, 3)*P
X = pid(1, 2, 3, 0.1)
X = ss(F - g*place(F, g, [-1+2i, -1-2i]), g, h, 0)
X = ss(F - g*acker(F, g, [-2 -2]), g, h, 0)
X = ss(F - place(F', h', [-4 -5])'*h, g, h, 0)
[K, Q] = lqr(F, g, eye(2), 2); X = ss(F - g*K, Q*g, h, 0)
K = dlqr(F, g, eye(2), 1); X = ss(F - g*K, g, h, 0, 1)
X = ss(ctrb(F, g), g, h*obsv(S), rank(F))
X = ss(expm(F*0.1), g, h, dcgain(P), 0.1)
X = tf(polyval([1 2], 3), poly(F))
X = ss(S.a, S.b*2, S.c, S.d)
p.m = 2; p.k.a = 3; X = tf(1, [p.m 1 p.k.a])
X = 0; for i = 1:3⏎ X = X + i/(s + i);⏎end
A = zeros(3); for i = 1:3, for j = i:3, A(i, j) = i - 2*j; end, end, X = ss(A, [0; 0; 1], 1:3, 0)
n = 2; if n > 2 || ~(n == 2)⏎ X = P;⏎elseif mod(n, 2) == 0 && n⏎ X = 2*P;⏎else⏎ X = S;⏎end
switch 1 + 1⏎case 1⏎ X = P;⏎case 2⏎ X = S;⏎otherwise⏎ X = 1/s;⏎end
n = {1, [1 2]; 3, 4}; d = {[1 1], [1 2 3]; [1 0], [2 1]}; X = tf(n, d)
c = {}; for i = 1:3, c{end+1} = P*i/(s + i); end, X = c{2} + c{end}*numel(c)
c = cell(2, 2); c{2, 1} = [1 7 3]; X = tf(c{2}(2), c{2, 1})
c = {P}; X = tf(P.num{1}, [1 c{1}.den{1}])
how = 'tustin'; X = c2d(P, 0.1, how)
m = 'up'; if strcmp(m, 'down'), X = P; else, X = S; end
m = 'b'; switch m⏎case 'a'⏎ X = P;⏎case {'c', 'b'}⏎ X = S;⏎end
k = 2; f = @(a, b) tf(k*a, [1 b]); k = 9; X = f(3, 4)
p = struct('m', 2, 'k', 3); [a, b] = deal(4, 5); X = tf([a b], [p.m 1 p.k])
X = zpk(roots([2 1 3]), eig(F), 2)*tf(1, poly(pole(P)))
[a, b, k] = zpkdata(P, 'v'); X = zpk(b, a, k)
X = S; X.c = [3 1]
X = ss2ss(S, [1 2; 0 1])*dss(F, g, h, 0, [2 1; 0 1])
[q, r] = deconv([2 3 4 5], [2 1]); X = tf([q r], polyder([1 2 3 4 5 6 7 8 9]))
X = ss(compan([2 4 6]) + reshape(1:4, [], 2), flip(g), cat(2, norm([3 4i]), mean(1:4)), fix(-2.5))
X = tf([asind(0.5) atan2(1, -2)], [db2mag(6) mag2db(3)])
X = tf(1, [log2(5) nthroot(-8, 3) factorial(4)])*power(2, 3)
z = tf('z', 0.5); X = z/z*3
X = tf([real(sqrt(1 - sqrt(5))) imag(sqrt(1 - sqrt(5))) imag(sqrt(1 - sqrt(5))')], [1 1 1e15*eps])
"""
SCRIPTS = [line.replace("⏎", "\n") for line in CONSTRUCTS.strip().splitlines()]
SHOW = r"""[n, d] = tfdata(tf(X)); v = cellfun(@(p, q) polyval(p, 1.3)/polyval(q, 1.3), n, d);
printf("@ %.17g", max(X.tsam, 0)); printf(" %.17g", v.'); printf("\n");"""


def load(text, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return system_of(read_problem(text, **options))


@pytest.fixture(scope="module")
def octave(tmp_path_factory):
    if shutil.which("octave") is None:
        pytest.skip("Octave is not installed")
    path = tmp_path_factory.mktemp("octave") / "cases.m"
    tries = (f'clear; {DATA}\ntry\n{x};\n{SHOW}\ncatch\nprintf("@\\n");\nend\n' for x in SCRIPTS)
    path.write_text("pkg load control\n" + "".join(tries))
    command = ["octave", "--no-gui", "--no-init-file", "--no-history", "--quiet", str(path)]
    output = subprocess.run(command, capture_output=True, text=True).stdout
    lines = [line.split()[1:] for line in output.splitlines() if line.startswith("@")]
    if not lines:
        pytest.skip("Octave has no control package")
    return dict(zip(SCRIPTS, lines, strict=True))


@pytest.mark.parametrize("script", SCRIPTS)
def test_the_transfer_function_is_octaves(octave, script):
    if not octave[script]:
        pytest.skip("Octave's control package lacks this")
    period, *expected = map(float, octave[script])
    X = load(DATA + script, system="X")
    assert float(X.dt) == period
    assert [complex(x) for x in M([X("13/10")])] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("[n, d] = pade(2, 1); G = tf(n, d)", (1 - s) / (1 + s)),
        ("G = pade(tf(1, [1 0], 'InputDelay', 2), 1)", (1 - s) / (1 + s) / s),
        ("s = tf('s'); G = pade(exp(-2*s)/s)", (1 - s) / (1 + s) / s),
        ("G = tf(1, [1 0], 1); G.InputDelay = 2", 1 / z**3),
        ("G = pid(1, 2, 0, 0, 0.5)", z / (z - 1)),
        (
            "[n, d] = series(1, [1 0], 2, [1 1]); [n, d] = cloop(n, d); G = tf(n, d)",
            2 / (s**2 + s + 2),
        ),
        (
            "[n, d] = ss2tf([-1 0; 0 -2], eye(2), [1 1], 0, 2); G = tf(n(2), d(3)*[1 0])",
            1 / (2 * s),
        ),
        ("G = tf(1, [1 0], 'ioDelay', 2); rational = pade(G, 1)", (1 - s) / (1 + s) / s),
        ("H = filt([1 2], [1 0 3], 0.1)", z * (z + 2) / (z**2 + 3)),
        ("H = tf(1, [1 3], 0.1, 'Variable', 'z^-1')", z / (z + 3)),
        ("[n, d] = ord2(2, 0.5); [y, x] = step(n, d, 0:0.001:9);", 1 / (s**2 + 2 * s + 4)),
        ("G = tf(1, linspace(1, 2, 3))", 2 / (2 * s**2 + 3 * s + 4)),
        (
            "G = f(2);\nfunction H = f(a, b)\nif nargin < 2, b = 5; end\nH = tf(a, [1 b]);\nend",
            2 / (s + 5),
        ),
        ("function main\np.m = 2; P = f(p);\nfunction H = f(q)\nH = tf(1, [q.m 0]);", 1 / (2 * s)),
        (
            "G = tf(lqr(1), [1 0]);\nfunction k = lqr(a)\nk = 7; if a, return, end\nk = 8;\nend",
            7 / s,
        ),
        ("for i = 1:2, G{i} = tf(i, [1 1]); end", 1 / (s + 1)),
        ("syms s; H(s) = 1/(s + 1); G = H(2*s)*H(1)", 1 / (4 * s + 2)),
        ("[z, p, k] = tf2zp([0 4 4], [2 1 3]); G = zpk(z, p, k)", (4 * s + 4) / (2 * s**2 + s + 3)),
        ("G = tf(1, [1 1]); set(G, 'Ts', 0.1, 'num', [2 0])", 2 * z / (z + 1)),
        ("C = pid(1, 2, 'Ts', 0.5)", z / (z - 1)),
        ("num = 1; den = [1 -2]; y = filter(num, den, ones(1, 9));", z / (z - 2)),
        ("dstep(1, [1 -2])", 1 / (z - 2)),
        ("step([0 1; 0 0], [0; 1], [1 0], 0)", 1 / s**2),
        ("A = [0 1; 0 0]; b = [0; 1]; c = [1 0]; d = 0; ss2tf(A, b, c, d)", 1 / s**2),
        ("P = tf(1, [1 0]); K = rlocfind(P); sys = feedback(K*P, 1);", 1 / s),
        ("G = tf(1, [1 0]); step(G); clear all; x = 3", 1 / s),
        ("s = tf('s'); R = 1/s; lag = s/(s + 1); H = 2/s; P_cart = 3/s;", 3 / s),
        ("numerator = 1; denominator = [1 2];", 1 / (s + 2)),
        ("P = tf(1, [1 0]); G = P/abs(evalfr(P, 2i))", 2 / s),
        ("G = 5; sys = tf(G, [1 -2]);", 5 / (s - 2)),
        ("F = [-1 0; 1 1]; G = [-2; 1]; H = [0 1]; J = 0;", 1 / (s + 1)),
        ("A1 = [0 1; 0 0]; B1 = [0; 1]; C1 = [1 0];", 1 / s**2),
        ("A = 0.5; tank = tf(1, [A 1])", 2 / (s + 2)),
        ("A = [1 2 1]; B = [1 0]; H = tf(B, A)", s / (s + 1) ** 2),
        ("num = 2; den = [1 3]; step(num, den)", 2 / (s + 3)),
        ("bode(tf(2, [1 3]), {0.1, 10})", 2 / (s + 3)),
        ("C = pid(1, 1); motor = tf(3, [1 2]); T = feedback(C*motor, 1);", 3 / (s + 2)),
        ("Gc = tf([1 1], [1 9]); Gp = tf(3, [1 2]); L = Gc*Gp;", 3 / (s + 2)),
        (
            ">> a = 1/3\n\na =\n\n    0.3333\n\n>> G = tf(a, [1 0])\n\nG =\n  0.3333\n  ---\n  s",
            1 / (3 * s),
        ),
        ("octave:1> a = 1/3\na = 0.3333\noctave:2> G = tf(a, [1 0]);", 1 / (3 * s)),
    ],
)
def test_the_system_that_is_meant(script, expected):
    assert sp.cancel(lt.tf(load(script)).expr - expected) == 0


@pytest.mark.parametrize(
    ("script", "A"),
    [
        ("[A, B, C, D] = tf2ss([2 1], [1 5 6]);", [[-5, -6], [1, 0]]),
        (
            "syms p q u; f = [q; u - 3*sin(p)]; J = jacobian(f, [p q]); p = 0; A = eval(J);",
            [[0, 1], [-3, 0]],
        ),
        ("syms x; A = subs(diff(x^3, x, 2), x, 2)", [[12]]),
        ("[A, B] = c2d([0 1; 0 0], [0; 1], 2)", [[1, 2], [0, 1]]),
        ("m = ss(-1, 1, 1, 0)*ss(-2, 1, 3, 0); A = m.A; B = m.B;", [[-1, 3], [0, -2]]),
        ("A = zeros(2); A(1, 2) = 1; X = A; A(2, 1) = 2; A = A + X", [[0, 2], [2, 0]]),
        ("x = sym('x', [2 1]); A = jacobian([x(2); x(1)^2], x)", [[0, 1], ["2*x1", 0]]),
        ("C = 2; A = [0 1/C; -1 0]; B = [0; 1];", [[0, "1/2"], [-1, 0]]),
        ("A = eye(2); B = A; K = unknown(A); sys = ss(A - B*K, B, A, 0);", [[1, 0], [0, 1]]),
        ("A = 1; if rank(A) < 1, return, end, A = 2", [[2]]),
        ("A = 1; if 0, A = 2; end", [[1]]),
        ("syms a positive; clear all; A = a", [["a"]]),
    ],
)
def test_the_matrix_is_matlabs(script, A):
    system = load(script)
    assert (system.A, system.assuming) == (M(A), True)


@pytest.mark.parametrize(
    "later",
    [
        "[V, D] = eig(A)",
        "C = ctrb(A, B)",
        "C = pid(1, 2)",
        "C = [B A*B]",
        "D = det(A)",
        "C = {'r', 'g'}",
    ],
)
def test_a_letter_that_is_used_again_keeps_its_part(later):
    assert load(f"A = [0 1; 2 0]; B = [0; 1]; C = [1 0]; D = 3; {later}") == lt.ss(
        "[0 1; 2 0]", "[0; 1]", "[1 0]", 3
    )


@pytest.mark.parametrize(
    ("script", "dt"),
    [
        ("A = -1; B = 1; [A, B] = c2d(A, B, 2);", 2),
        ("A = -1; B = 1; [F, g] = c2d(A, B, 2);", 0),
        ("[A, B, C, D] = ssdata(c2d(ss(-1, 1, 1, 0), 2));", 2),
        ("m = c2d(ss(-1, 1, 1, 0), 2); A = m.A; B = m.B; C = m.C;", 2),
        ("n = 1; d = [1 3 1]; H = tf(n, d, 2); [A, B, C, D] = tf2ss(n, d);", 2),
        ("n = 1; d = [1 3 1]; H = tf(n, d); [A, B, C, D] = tf2ss(n, d);", 0),
        ("[num, den] = c2dm(1, [1 1], 2, 'zoh');", 2),
    ],
)
def test_the_parts_of_a_sampled_system_keep_its_period(script, dt):
    assert load(script).dt == dt


def test_any_system_can_be_chosen_by_name():
    script = "A = 1; C = pid(1, 2); G = {tf(1, [1 0]), tf(2, [1 0])};"
    assert load(script, system="C") == lt.tf("1 + 2/s")
    assert load(script, system="G{2}") == lt.tf("2/s")


def test_a_costly_line_that_the_system_does_not_need_is_never_computed(monkeypatch):
    monkeypatch.setattr("symlti.scripts.toolbox.lqr", None)
    loop = "for i = 1:400, for j = 1:400, x(i, j) = i^j; end, end"
    assert load(f"A = 2; B = 1; K = lqr(A, B, 1, 1); {loop}") == lt.ss(2, 1)


PLANT = "A = [0 1; -6 -5]; B = [0; 1];\n"


@pytest.mark.parametrize(
    ("script", "words", "dt"),
    [
        (PLANT + "K = dlqr(A, B, eye(2), 1);", "dlqr is for discrete time", 0),
        (PLANT + "dt = 2; x = x + dt*A*x;", "only a time step", 2),
        (PLANT + "P = tf(1, [1 0]); Q = 2*P; y = step(Q);", "also has P, Q: choose", 0),
        ("load data\nsetup\nA = 1;", r"skipped \(as are the lines 2\)", 0),
        ("syms a positive; assume(a, 'real'); A = a", "assumeAlso", 0),
    ],
)
def test_a_doubt_is_one_warning(script, words, dt):
    with pytest.warns(UserWarning, match=words) as caught:
        assert read_problem(script).dt == dt
    assert len(caught) == 1


@pytest.mark.filterwarnings("error")
def test_the_users_word_settles_a_doubt(tmp_path):
    (file := tmp_path / "x.m").write_text(PLANT + "dt = 2; t = 0:dt:9; dlqr(A, B, 1, 1); P = 1/s;")
    assert lt.load(file, "A", dt=0).dt == 0 and lt.load(file, "A", dt=True).dt is True
    assert lt.load(file, "P", dt=0) == lt.tf("1/s")
    assert read_problem(PLANT + "dt = 2; [F, g] = c2d(A, B, dt);").dt == 0
    assert read_problem("dt = 2; A = [1 dt; 0 1]; t = 0:dt:9;").dt == 2
    with pytest.raises(lt.InputError, match="Its systems are: P"):
        lt.load(file, "Q")


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("[A, B, C, D] = linmod('plant');", "Simulink"),
        ("K = 2; sim('plant')", "Simulink"),
        ("x = xlsread('data.xls'); G = tf(1, [x(1) 1])", "data file"),
        ("load plant.mat\nsys = ss(A, B, C, D);", "data file"),
        ("G = tf(3, [1 2], 'InputDelay', 0.4);", "pade"),
        ("s = tf('s'); G = exp(-s)/s", "pade"),
        ("G = tf(3, [1 2]); set(G, 'InputDelay', 0.4);", "pade"),
        ("p = roots([1 3 2]); A = p(1)", "order is found in floats"),
        ("p = 2*roots([1 3 2]); G = zpk([], p, 1)", "order is found in floats"),
        ("X = {1, 2}; A = 2*X", "cell array"),
        ("A = f(1);\nfunction y = f(x)\ny = f(x);\nend", "calls itself"),
        ("[A, B] = foo2bar(1)", "not a known function(?!: for a product)"),
        ("A = rand(3); B = ones(3, 1);", "random"),
        ("A = eye(2); x = []; A(1, :) = x;", "cannot fill"),
        ("A = 1; disp(A = 2)", "inside an expression"),
        ("A = eye(2); B = A; A = A - B*place(A, B, [-1 -2]);", "not unique"),
        ("A = 1; for i = 1:3, A = A + 1; break; end", "break"),
    ],
)
def test_a_refusal_names_its_cause(script, cause):
    with pytest.raises(lt.InputError, match=cause):
        load(script)


def damaged(rng):
    """Return a few of the scripts above, with some of their words and signs exchanged."""
    pieces = [*"()[]{},;:'=*/^-.~ \n", "end", "P", "S", "W", "s", "X", "[]", "0", "k", "1e9", "F"]
    text = ";\n".join(rng.sample(SCRIPTS, rng.randint(1, 2)))
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(pieces) + text[at + rng.choice((0, 1, 1, 2)) :]
    return DATA + text


def survives(text):
    try:
        return bool(str(load(text, system="X")))
    except lt.SymltiError as error:
        return bool(str(error))


def test_a_damaged_script_gets_one_of_our_errors():
    rng = random.Random(1)
    assert all(survives(damaged(rng)) for _ in range(150))


@pytest.mark.parametrize(
    "text", ["X = 'f'W", "X = minreal(S ()S)", "X = c2d(S, 0.2); X = feedback(P, 1, +1X)"]
)
def test_a_system_in_the_wrong_place_gets_one_of_our_errors(text):
    assert survives(DATA + text)


if __name__ == "__main__":  # a longer run, of so many seconds
    stop, count, slowest, rng = time.monotonic() + float(sys.argv[1]), 0, (0.0, ""), random.Random()
    while time.monotonic() < stop:
        text, start, count = damaged(rng), time.process_time(), count + 1
        try:
            survives(text)
        except Exception:
            print(repr(text.removeprefix(DATA)), traceback.format_exc(-1), flush=True)
        slowest = max(slowest, (time.process_time() - start, text.removeprefix(DATA)))
    print(count, "scripts. The slowest:", slowest)
