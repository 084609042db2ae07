"""The same numeric script gives the same matrix here and in Octave."""

import shutil
import subprocess

import pytest

from symlti.scripts.problems import read_problem

# One script to a line, with ⏎ for its own line ends.
LINES = r"""
A = [1 -2, 1 - 2, 1-2, 1- 2, 1 +2, - 3 - -4]
a = 2; b = 3; A = [a -b, a - b, a (1), a' b', -a^2 -b', a *b, a.^2 .5]
A = [2^3^2, -2^2, 2^-1, 2^-1^2, -2^-2, 1/2*4, 2\8, 1/2/4, 1/2i, 1d2, 1.e1, 2*-3]
A = [1 2 ...⏎ 3; 4, 5, 6;⏎⏎ 7 8 9,⏎] % a comment; A = 0
X = [1 2i; 3 4]; A = [X' X.'; X^2' -X'^2]
X = [1 2; 3 5]; A = [inv(X) X\[1; 2]; [1 2]/X det(X); X^-2 X^0*[1; 1]]
X = [1 2; 3 5]; A = [X.*X 1./X; X.^2 2.^X; X.\6 X + 1; X - [1 2] X./[1; 2]]
A = [zeros(2) eye(2); -ones(1, 2) zeros(1, 0) [] 1:2; eye(1, 4); ones([1 4])]
A = diag([1 2 3]) + diag([4 5], 1) + diag(6, -2); A = [A diag(A) [diag(A, 1); 0]]
A = blkdiag([1 2], 3, [4; 5]) + kron([1 2; 3 4], [0 1; 1 0]) + repmat([1 2], 4, 2)
A = [fliplr([1 2; 3 4]) flipud([1 2; 3 4]); horzcat(1, 2) transpose(vertcat(3, 4))]
A = zeros(3); A(1, 2) = 5; A(end, :) = [1 2 3]; A(:, 1) = 7:9; A(5) = 4; A(1:2, end) = 6
A = eye(2); A(3, 4) = 1; A(end+1, :) = 2; A(2, :) = []; A(:, [1 3]) = []
A(2) = 1; A(4) = 3; A(1) = []; X(:, 2) = [1 2 3]; A = [A; X']
X = [1 2 3; 4 5 6]; A = [X(:)' X(2, end:-1:1) X([2 3]) X(end) X(end, 1)]
X = [1 2 3; 4 5 6]; v = [7; 8; 9]; A = [X([1 2; 3 4]) v([3 1]) X(:, 2)]
X = eye(2); X(1, 2) = 3; A = X; X(2, 1) = 4; Y = X; A(1) = 9; A = [A X Y]
A = eye(2); A(:) = [1 2 3 4]; A += 1; A *= [0 1; 2 0]; A(1, 1) -= 2
X = ones(2, 3); [n, m] = size(X); A = [n m size(X, 2) length(X) numel(X) zeros(size(1))]
A = [conv([1 2], [1 3 4]) poly([-1 -2+1i -2-1i]) 0:0.25:1 3:-2:0 1:0 1:2+1]
A = [sqrt(2) exp(-0.5) sin(pi/6) cosd(60) atan(1) log(3) log10(100) abs(-3+4i) e^2 sqrt(-4)]
A = [real(1+2i) imag(1+2j) conj(3i) deg2rad(90) (-8)^(1/3) 4^0.5]
A = 1;⏎%{⏎A = 2;⏎%}⏎%{ no block⏎A = [A 3]; # A = 4
A = [1 2]; x = 'it''s; A = 5 % ['; A = A'; y = "A = 6"; A = [A' 3]';
"""
SCRIPTS = [line.replace("⏎", "\n") for line in LINES.strip().splitlines()]
SHOW = r"""printf("@ %d %d", size(A)); printf(" %.17g", real(A.'), imag(A.')); printf("\n");"""


@pytest.fixture(scope="module")
def octave(tmp_path_factory):
    if shutil.which("octave") is None:
        pytest.skip("Octave is not installed")
    path = tmp_path_factory.mktemp("octave") / "cases.m"
    path.write_text("".join(f"clear\n{script}\n{SHOW}\n" for script in SCRIPTS))
    command = ["octave", "--no-gui", "--no-init-file", "--no-history", "--quiet", str(path)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    lines = [line.split()[1:] for line in output.splitlines() if line.startswith("@")]
    return dict(zip(SCRIPTS, lines, strict=True))


@pytest.mark.filterwarnings("ignore:In the problem")
@pytest.mark.parametrize("script", SCRIPTS)
def test_agrees_with_octave(octave, script):
    rows, columns, *parts = map(float, octave[script])
    A = read_problem(script).A
    expected = list(map(complex, parts[: len(A)], parts[len(A) :]))
    assert A.shape == (int(rows), int(columns))
    assert [complex(entry) for entry in A] == pytest.approx(expected, rel=1e-12, abs=1e-12)
