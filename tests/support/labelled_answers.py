"""Typed answers to every kind of question, invented and model-labelled.

An `open` answer is one for the teacher: it has two readings, or courses differ on it.
"""

# ruff: noqa: E501
import sympy as sp

import symlti as lt

ROWS = []


def asked(f, *args, right=(), rounded=(), wrong=(), open=(), **options):
    labelled = {"right": right, "rounded": rounded, "wrong": wrong, "unreadable": open}
    ROWS.append(((f, args, options), labelled))


TWO = lt.ss("[0 1; -2 -3]", "[0; 1]", "[1 0]")
SKEW = lt.ss("[1 2; 3 2]", "[1; 0]", "[1 1]")
HIDDEN = lt.ss("[-1 0; 1 1]", "[-2; 1]", "[0 1]")
DOUBLE = lt.ss("[0 1; 0 0]", "[0; 1]", "[1 0]")
SAMPLED = lt.ss("[1 1; 0 1]", "[0; 1]", "[1 0]", dt=True)

# fmt: off
asked(lt.is_hurwitz, "s^3 + 4s^2 + 5s + K - 2", right=["2<K<22", "K in (2, 22)", "K ∈ ]2, 22[",
        "2 < K and K < 22", "22 > k > 2", "The polynomial is Hurwitz iff 2 < K < 22",
        "stable for K between 2 and 22", "from 2 to 22", "2 < K < 22 for stability",
        "For stability: 2<K<22", "For stability we need K > 2 and K < 22.",
        "K-2>0 and 22-K>0, so 2<K<22", "If 2<K<22 the system is stable", "K>2 AND K<22",
        "K is above 2 and below 22", "|K - 12| < 10",
        "2<K<22, marginally stable at K = 22, unstable for K > 22",
        "Stable when 2<K<22; unstable otherwise", "unstable for K ≤ 2 or K ≥ 22",
        "Answer: $2 < K < 22$",
        "<div><span style=\"color: red\">2&nbsp;&lt;&nbsp;K&lt;22</span></div>",
        "K\\in\\left(2,22\\right)", "2<K<22 (by Routh)",
        "2 < K < 22 because the first column must be positive", "I think 2<K<22",
        "The range of K is 2 < K < 22", "K must lie between 2 and 22",
        "K should be greater than 2 but less than 22", "2<K<22\n", "**2<K<22**", "2 < K < 44/2",
        "The system is asymptotically stable if and only if 2<K<22", "K>2\nK<22\n=> 2<K<22",
        "K ∈ (2,22) makes the system stable", "K: (2, 22)", "K strictly between 2 and 22",
        "stable only if 2<K<22", "Yes, for 2<K<22", "(22-K)/4 > 0 and K-2 > 0",
        "&lt;p&gt;2 &amp;lt; K &amp;lt; 22&lt;/p&gt;", "K > 2, < 22", "(b) 2 < K < 22",
        "all roots are in the LHP for 2<K<22, so stable for 2<K<22"],
    wrong=["0<K<22", "2<=K<22", "2<K<21", "2<K<23", "K<22", "K>2", "K > 22", "always stable",
        "never", "between 2 and 22 inclusive", "unstable for 2<K<22", "not stable for 2<K<22",
        "K<2 or K>22", "stable for 2<K<22, unstable for K>20", "K = 22", "[2, 22)", "2<K<22.1",
        "2.1<K<22", "for no K", "stable for all K", "stable unless 2<K<22", "K => 2 and K <= 22",
        "2>K>22", "stable for K>22 and unstable for 2<K<22", "marginally stable for 2<K<22", "none",
        "K>2 or K<22", "-2<K<22", "K < 20"],
    open=["2<x<22", "22", "see the table", "maybe 2<K<22", "2<K<22?", "unstable for K<2 or K>22",
        "K>2 and 22-K>0 => K<22", "2<K>22", "2<x<22 stable", "I don't know if it is stable"])
asked(lt.is_internally_stable, "1/((s+1)(3s+1)(s+2))", "K", right=["-2<K<28"], wrong=["0<K<28",
        "-2<K<27", "-2<K<28.5", "-1.9<K<28"])
asked(lt.is_internally_stable, "3/(s(s+1)(s+4))", "K", right=["0<K<20/3", "0 < 3K < 20",
        "$0<K<\\frac{20}{3}$", "0<K<20/3 ≈ 6.67", "0 < K < 20/3 (≈ 6.67)"],
    rounded=["0<K<6.67", "0<K<6.66", "0<K<6.7", "0<K<6,67", "K ∈ (0; 6,667)", "(0, 6.6667)",
        "0<K<7", "0<K<20/3=6.67", "stable for 0<K<6.67, marginally stable at K=6.67"],
    wrong=["0<K<6.68", "0<K<6.60", "0<K≤6.67", "0<K<8", "K<6.67", "0.1<K<6.67", "0<K<19/3",
        "0<K<6.5"])
asked(lt.is_internally_stable, "(s+1)/(s(s-1)(s^2+4s+16))", "K",
    right=["(59 - 3sqrt(17))/2 < K < (59 + 3sqrt(17))/2", "K^2 - 59K + 832 < 0"],
    rounded=["23.3<K<35.7", "23.315 < K < 35.685", "23 < K < 36", "K ∈ (23.31, 35.68)"],
    wrong=["23.1<K<35.7", "K>23.3", "0<K<35.7", "22<K<36", "K<23.3 or K>35.7"])
asked(lt.is_internally_stable, "(s^2+2s+4)/(s(s+4)(s+6)(s^2+1.4s+1))", "K",
    rounded=["0<K<15.6 or 67.5<K<163.6", "(0, 15.61) U (67.51, 163.56)", "0<K<15.6, 67.5<K<163.6"],
    wrong=["0<K<15.6", "0<K<163.6", "0<K<15.6 or 67.8<K<163.6"])
asked(lt.is_schur, "z^2 + a z + 1/3", right=["|a|<4/3", "-4/3<a<4/3", "abs(a) < 4/3", "a^2 < 16/9"],
    rounded=["|a| < 1.33", "-1.33<a<1.333", "a^2 < 1.78"],
    wrong=["|a|<1", "|a| < 1.35", "a<4/3"])
asked(lt.is_hurwitz, "s^3 + a s^2 + 3b s + 1", right=["a>0, 3ab>1", "a > 0 and b > 1/(3a)",
        "a, b > 0 and ab > 1/3", "A>0, B>0, A*B>1/3"], rounded=["a>0 and ab>0.333",
        "a>0, b>0.333/a"],
    wrong=["ab>1/3", "a>0, b>0", "a>0 and ab>0.35", "a>0, ab>1"])
asked(lt.is_stable, "[0 1; -1 0]", right=["no", "No.", "not asymptotically stable",
        "marginally stable", "No, it is only marginally stable",
        "stable but not asymptotically stable",
        "Stable in the sense of Lyapunov, but not asymptotically", "False", "not stable",
        "poles at ±j, so marginally stable"],
    wrong=["yes", "stable", "asymptotically stable", "Yes, it is marginally stable", "True"],
    open=["unstable", "stable or unstable", "maybe"])
asked(lt.is_stable, "[0 1; 2 -1]", right=["unstable", "Unstable: pole at s = 1",
        "No, it has an unstable pole", "The system is not stable.",
        "unstable, because one eigenvalue is positive", "eigenvalues 1 and -2 => unstable",
        "it isn't stable", "unstable (eigenvalue at 1)", "NO"],
    wrong=["stable", "marginally stable", "Yes, the eigenvalues are -1 and -2", "not unstable"],
    open=["1, -2", "it does not seem stable"])
asked(lt.is_stable, "[0 1; -2 -3]", right=["stable", "Yes", "asymptotically stable",
        "Stable, all poles are in the LHP", "yes (poles -1, -2)", "It is exponentially stable",
        "Stable, no poles in the right half plane"],
    wrong=["unstable", "marginally stable", "no", "stable but not asymptotically stable"])
asked(lt.is_lyapunov_stable, "[0 1; -4 0]", right=["yes", "stable", "marginally stable",
        "stable i.s.L.", "Lyapunov stable but not asymptotically stable",
        "Stable in the sense of Lyapunov", "Yes, marginally"],
    wrong=["asymptotically stable", "unstable", "no", "Yes, asymptotically stable",
        "exponentially stable"])
asked(lt.is_lyapunov_stable, "[0 1; 0 0]", right=["unstable", "no"], wrong=["marginally stable",
        "stable"])
asked(lt.is_lyapunov_stable, "[0 1; -2 -3]", right=["asymptotically stable", "yes"],
    wrong=["marginally stable"])
asked(lt.is_lyapunov_stable, "[0 1; -1 -c]", right=["c ≥ 0",
        "asymptotically stable for c>0, marginally stable for c=0, unstable for c<0",
        "unstable for c < 0", "stable if c>0, marginally stable if c=0"],
    wrong=["c > 0", "asymptotically stable for c ≥ 0", "asymptotically stable for c > 0"])
asked(lt.is_bibo_stable, lt.ss("[-1 0; 0 1]", "[1; 0]", "[1 1]"), right=["BIBO stable", "yes",
        "BIBO stable but not asymptotically stable", "BIBO stable, but internally unstable"],
    wrong=["asymptotically stable", "not BIBO stable", "no"])
asked(lt.is_bibo_stable, "1/(s^2+1)", right=["unstable", "not BIBO stable",
        "No, marginally stable"], wrong=["stable"])
asked(lt.is_stabilizable, "[-1 0; 0 1]", "[0; 1]", right=["yes", "stabilizable",
        "stabilisable but not controllable", "Not controllable, but stabilizable",
        "Yes, the uncontrollable mode is stable",
        "stabilizable since the uncontrollable mode -1 is stable"],
    wrong=["controllable", "no", "not stabilizable", "Yes, it is controllable",
        "controllable and stabilizable", "not controllable", "stable"])
asked(lt.is_stabilizable, "[0 1; 0 0]", "[0; 1]", right=["controllable",
        "Controllable, hence stabilizable"])
asked(lt.is_controllable, "[-1 0; 0 1]", "[0; 1]", right=["no", "uncontrollable",
        "not controllable, rank = 1", "rank 1 < 2 so not controllable", "rank 1",
        "No, only stabilizable", "not completely state controllable", "not reachable",
        "non-controllable",
        "The controllability matrix has rank 1, so the system is not controllable"],
    wrong=["stabilizable", "yes", "controllable", "full rank", "rank = 2, so controllable",
        "fully controllable"])
asked(lt.is_detectable, "[-1 0; 0 1]", "[0 1]", right=["detectable"], wrong=["observable",
        "undetectable"])
asked(lt.is_controllable, "[0 1; -2 -3]", "[1; b]", right=["b≠-1 and b≠-2", "b ≠ -1,-2",
        "all b except -1 and -2", "b is neither -1 nor -2", "b != -1 && b != -2",
        "uncontrollable when det = 0, i.e. b = -1 or b = -2", "b = -1, -2 => uncontrollable",
        "controllable, but not for b = -1 or b = -2", "b^2+3b+2 ≠ 0 => b ≠ -1, b ≠ -2",
        "Uncontrollable for b=-1 and b=-2, controllable otherwise", "b ∈ ℝ \\ {-1, -2}",
        "$b\\in\\mathbb{R}\\setminus\\{-1,-2\\}$", "any b but -1 and -2",
        "reachable for b ≠ -1, -2", "full rank unless b = -1 or -2", "b<-2 or -2<b<-1 or b>-1",
        "b must not be -1 or -2", "controllable for all b except b = -1 and b = -2",
        "not controllable at b=-1, b=-2"],
    wrong=["b ≠ 1, 2", "b≠-1", "b = -1 or b = -2", "controllable for b = -1, -2", "yes",
        "b≠-1 or b≠-2", "uncontrollable for b ≠ -1, -2", "b > -1", "for all b"])
asked(lt.is_observable, "[0 1; 2 0]", "[c 1]", right=["c ≠ ±√2", "c^2 ≠ 2",
        "c != sqrt(2) and c != -sqrt(2)"], rounded=["c ≠ ±1.414", "c≠1.41, c≠-1.41"],
    wrong=["c ≠ 1.414", "c ≠ ±1.43", "c ≠ ±2", "c ≠ ±1"])
asked(lt.is_minimal, HIDDEN, right=["no", "not minimal", "No, it is not controllable",
        "uncontrollable"],
    wrong=["minimal", "controllable and observable", "neither controllable nor observable"])
asked(lt.is_minimal, TWO, right=["controllable and observable, so minimal",
        "controllable and observable"])
asked(lt.is_reachable, lt.c2d(lt.ss("[0 1; -4 0]", "[0; 1]"), "T"), right=["T ≠ kπ/2",
        "T != n*pi/2, n integer", "T ≠ kπ/2, k = 1, 2, 3, ...", "sin(2T) ≠ 0",
        "2T ≠ nπ for all n ∈ ℤ", "not reachable for T = k pi/2", "T is not a multiple of pi/2",
        "$T\\neq\\frac{k\\pi}{2}$", "controllable unless T = kπ/2"],
    wrong=["T ≠ kπ", "T ≠ π/2", "T = kπ/2", "T ≠ 2kπ", "always", "T ≠ kπ/4", "T ≠ (2k+1)π/2"])
asked(lt.is_positive_definite, "[1 a; a 4]", right=["-2<a<2", "positive definite for |a|<2"],
    wrong=["|a| ≤ 2", "a<2", "positive semidefinite for |a| ≤ 2"])
asked(lt.is_positive_definite, "[1 1; 1 1]", right=["no", "not positive definite",
        "No, only positive semidefinite"], wrong=["positive definite", "indefinite"])
asked(lt.is_coprime, "s + a", "s^2 - 1", right=["a ≠ ±1", "coprime unless a = 1 or -1"],
    wrong=["a ≠ 1"])
asked(lt.is_well_posed, "(s+1)/(s+2)", "K", right=["K ≠ -1", "ill-posed for K = -1"],
    wrong=["K ≠ 1"])
asked(lt.poles, "(s+3)/((s+2)(s^2+2s+5))", right=["-2, -1+2j, -1-2j", "-1±2i, -2",
        "s = -2, s = -1 ± j2", "s1=-2, s2=-1+2i, s3=-1-2i", "s3 = -2, s1,2 = -1 ± 2j",
        "The poles are at -2 and -1 +/- 2j", "poles: -2, -1±2j; zeros: -3",
        "zeros: -3; poles: -2, -1±2j",
        "ans =\n\n  -1.0000 + 2.0000i\n  -1.0000 - 2.0000i\n  -2.0000 + 0.0000i",
        "{-2, -1+2i, -1-2i}", "array([-1.+2.j, -1.-2.j, -2.+0.j])", "[-1.+2.j -1.-2.j -2.+0.j]",
        "[(-1+2j), (-1-2j), (-2+0j)]", "p_1=-2,\\ p_{2,3}=-1\\pm2i", "-2, -1 ± 2j (stable)",
        "-2; -1+2J; -1-2J", "λ = -2, -1±2i", "s = -2 or s = -1 ± 2j",
        "-2, -1±2j, so the system is stable", ">> pole(G)\nans =\n -2\n -1+2i\n -1-2i",
        "(s+2)(s^2+2s+5) = 0 => s = -2, -1 ± 2j", "s = -2, (-2 ± sqrt(-16))/2"],
    wrong=["2, 1±2j", "-2, -1+2j", "-2, -1±j", "-3", "-2, -1±2j, -3", "-2, -2±j", "none",
        "-2, -1 ± 2", "-2, -1±2.1j", "poles: -3; zeros: -2, -1±2j", "roots([1 4 9 10])",
        "(s+2)(s^2+2s+5) = 0", "-2, -1 ± 4j"],
    open=["not -2, -1±2j", "see attached", "-2, -1±2j or maybe -3", "#NAME?", "zeros: -2, -1±2j"])
asked(lt.poles, "1/(s^3 + 2.13s^2 + 3.7s + 1.05)", rounded=["-0.3396, -0.8952 ± 1.514i",
        "-0.34, -0.90+1.51j, -0.90-1.51j", "-0,339; -0,895 ± 1,514j"],
    wrong=["-0.3399, -0.8953 ± 1.514i", "-0.34, -0.90 ± 1.53i", "-0.34, -0.9+1.5j, -0.9+1.5j"])
asked(lt.poles, "1/(s^2+s+1)", right=["-1/2 ± √3/2 i", "(-1 ± j√3)/2", "-0.5 ± sqrt(3)/2j",
        "-1/2 ± (sqrt(3)/2)i ≈ -0.5 ± 0.866i"],
    rounded=["-0.5±0.87j", "-0.5 ± j0.866", "-0,5 ± 0,866j", "[-0.5+0.8660254j -0.5-0.8660254j]"],
    wrong=["-0.5 ± 0.88j", "-0.5 ± 1.732j", "-1 ± 0.866j"])
asked(lt.poles, "1/(s(s+1)^2)", right=["0, -1, -1", "0, -1 (repeated)",
        "double pole at -1 and a pole at the origin", "-1 x2, 0", "s1 = 0, s2 = s3 = -1"],
    wrong=["0, -1", "0, 0, -1"])
asked(lt.zeros, "1/(s+1)", right=["none", "No zeros.", "There are no finite zeros", "[]",
        "zeros: none"], wrong=["0", "-1"])
asked(lt.uncontrollable_modes, HIDDEN, right=["1", "λ = 1", "The uncontrollable mode is s = 1",
        "1 (unstable)"],
    wrong=["-1", "none", "1, -1"])
asked(lt.charpoly, "[0 1; -1/2 -3/2]", right=["s^2 + 1.5s + 0.5", "(s+1)(s+1/2)", "2s^2+3s+1=0",
        "λ^2 + 3/2 λ + 1/2 = 0", "det(sI-A) = s(s+3/2)+1/2 = s^2+1.5s+0.5", "[1 1.5 0.5]",
        "p(x) = x^2 + 1.5x + 0.5", "S^2+1.5S+0.5", "(2s+1)(s+1) = 0",
        "\\Delta(s)=s^2+\\frac{3}{2}s+\\frac{1}{2}",
        "The characteristic equation is 2s² + 3s + 1 = 0", "2s^2 + 3s = -1", "s**2 + 3*s/2 + 1/2",
        "1.0000    1.5000    0.5000"],
    wrong=["s^2 - 1.5s + 0.5", "2s^2+3s+2=0", "det(s*eye(2) - [0 1; -1/2 -3/2])", "s^2+3s+1",
        "0 = 0", "s(2s^2+3s+1) = 0", "s^2+1.6s+0.5"], open=["2s^2+3s+1", "det(sI - A)"])
asked(lt.charpoly, "[0 1; -k/m -c/m]", right=["m s^2 + c s + k = 0", "s^2 + (c/m)s + k/m"],
    wrong=["m s^2 + k s + c = 0"])
asked(lt.rank, "[1 2; 2 4]", right=["1", "rank = 1", "The rank is one.", "1 (rank deficient)",
        "rank(A) = 1"],
    wrong=["2", "0", "1.1", "rank([1 2; 2 4])"])
asked(lt.rank, "[1 a; a 4]", right=["1 if a = ±2, else 2",
        "rank 2 for a ≠ 2, -2; rank 1 for a = 2 or -2", "2, except 1 when a = ±2",
        "2 unless a = ±2, in which case it is 1", "1 for a=2 or a=-2, 2 for all other a",
        "Rank is 1 if A^2 = 4 and 2 otherwise"],
    wrong=["2", "1 if a = 2, 2 otherwise", "2 if a = ±2, else 1", "2 if a ≠ ±2"])
asked(lt.rank, "[1 a; a 2]", rounded=["1 if a = ±1.414, 2 otherwise"],
    wrong=["1 if a = 1.414, 2 otherwise"])
asked(lt.mcmillan_degree, "[1/s 1/s; 1/s 1/s]", right=["1"], wrong=["4"])
asked(lt.relative_degree, "(s+1)/s^3", right=["2", "r = 3 - 1 = 2", "relative degree 2"],
    wrong=["3"])
asked(lt.root_counts, "s^3 + s^2 + 2s + 8", right=["2 in the right half plane", "2 RHP, 1 LHP",
        "two sign changes, so 2 roots in the RHP", "1 stable, 2 unstable", "(1, 0, 2)",
        "LHP: 1, RHP: 2, jw axis: 0",
        "There are two roots in the right half-plane and one in the left half-plane",
        "unstable, 2 RHP poles"],
    wrong=["1 in the right half plane", "2 LHP, 1 RHP", "no roots in the RHP",
        "2 on the imaginary axis, 1 in the LHP", "3 stable"],
    open=["2", "at least 1 in the RHP", "1 in the left half plane"])
asked(lt.root_counts, "z^2 - 2.5z + 1", right=["1 inside and 1 outside the unit circle"],
    wrong=["2 inside the unit circle"])
asked(lt.routh, "s^4 + 2s^3 + 3s^2 + 4s + 5",
    right=["s^4: 1 3 5\ns^3: 2 4\ns^2: 1 5\ns^1: -6\ns^0: 5",
        "[1 3 5; 2 4 0; 1 5 0; -6 0 0; 5 0 0]", "unstable", "2 in the right half plane",
        "s^4 | 1  3  5\ns^3 | 1  2\ns^2 | 1  5\ns^1 | -3\ns^0 | 5", "first column: 1, 2, 1, -6, 5",
        "1, 3, 5; 2, 4; 1, 5; -6; 5",
        "s4 1 3 5\ns3 2 4 0\ns2 1 5\ns1 -6\ns0 5\nTwo sign changes, so unstable",
        "[[1,3,5],[2,4,0],[1,5,0],[-6,0,0],[5,0,0]]",
        "\\begin{array}{c|ccc}s^4&1&3&5\\\\s^3&2&4\\\\s^2&1&5\\\\s^1&-6\\\\s^0&5\\end{array}"],
    wrong=["s^4: 1 3 5\ns^3: 2 4\ns^2: 1 5\ns^1: 6\ns^0: 5", "stable", "1 in the right half plane",
        "[1 3 5; 2 4 0; 1 5 0; -7 0 0; 5 0 0]", "[1 3 5; 2 4 0; 1 5 0; -6 0 0; 5 0 0], so stable",
        "first column: 1, 2, -1, 14, 5", "[1 3 5; 2 4 0; 1 5 0; -6 0 0]"])
asked(lt.routh, "s^3 + 3s^2 + 2s + K", right=["0<K<6", "s^3: 1, 2\ns^2: 3, K\ns^1: (6-K)/3\ns^0: K",
        "[1 2; 3 K; 6-K 0; K 0]", "s^3: 1 2; s^2: 3 K; s^1: 2 - K/3; s^0: K; stable for 0<K<6"],
    wrong=["K<6", "[1 2; 3 K; (K-6)/3 0; K 0]", "[1 2; 3 K; (6-K)/3 0; K 0]\n0<K<3"])
asked(lt.routh, "s^3 + 3s^2 + 2s + 1", rounded=["1 2\n3 1\n1.67\n1"], wrong=["1 2\n3 1\n7/3\n1",
        "1 2\n3 1\n1.69\n1"])
asked(lt.jury, "z^2 + K z + 1/2", right=["|K|<1.5"], wrong=["|K|<1"])
asked(lt.step_response, "1/(s^2+s+1)", right=["1 - e^(-t/2)(cos(√3 t/2) + (1/√3) sin(√3 t/2))",
        "1 - (2/sqrt(3)) exp(-t/2) sin(sqrt(3)*t/2 + pi/3)"],
    rounded=["1 - e^(-0.5t)(cos(0.866t) + 0.577 sin(0.866t))",
        "1 - 1.155e^(-0.5t) sin(0.866t + 60°)", "1 - 1.15 e^(-0.5t)cos(0.866t - 0.524)",
        "y(t) = 1 - 1.1547*exp(-0.5*t).*sin(0.8660*t + 1.0472), t ≥ 0"],
    wrong=["1 - e^(-0.5t)(cos(0.866t) - 0.577 sin(0.866t))", "1 - e^(-0.5t)cos(0.866t)",
        "1 - 1.155e^(-0.5t) sin(0.866t + 30°)", "1 - e^(-0.5t)(cos(0.868t) + 0.577 sin(0.866t))",
        "1/(s(s^2+s+1))"])
asked(lt.step_response, "1/(s^3 + 2.13s^2 + 3.7s + 1.05)",
    rounded=["0.9524 - 1.133e^(-0.3396t) + e^(-0.8952t)(0.1805cos(1.514t) - 0.1474sin(1.514t))"],
    wrong=["0.9524 - 1.133e^(-0.3396t) + e^(-0.8952t)(0.1805cos(1.514t) + 0.1474sin(1.514t))"])
asked(lt.step_response, "3/(s+2)", right=["1.5(1-e^-2t)", "3/2 - 3/2*e^-2*t",
        "y(t) = 1.5 - 1.5 exp(-2 T)", "c(t)=1.5-1.5e^{-2t} for t>0",
        "The step response is 1.5 - 1.5e^(-2t)."],
    wrong=["1.5(1-e^2t)", "3e^(-2t)", "1 - e^(-2t)", "2 - 2e^(-2t)", "1.5 - 1.4e^(-2t)"],
    open=["1.5-1.5e-2t"])
asked(lt.step_response, "K/(tau s + 1)", right=["K(1 - e^(-t/τ))", "k - k*exp(-t/tau)"],
    wrong=["K(1 - e^(-τ t))"], open=["K(1 - e^-t/tau)"])
asked(lt.impulse_response, "(3s+2)/(3s+1)", right=["δ(t) + (1/3)e^(-t/3)"],
    rounded=["delta(t) + 0.333e^(-0.333t)"], wrong=["0.333e^(-0.333t)"])
asked(lt.step_response, "1/(z - 0.5)", right=["2 - 2(0.5)^k", "y[n] = 2(1 - 0.5^n)",
        "0, 1, 1.5, 1.75, 1.875, ...", "y(0)=0, y(1)=1, y(2)=3/2, y(3)=7/4",
        "[0 1 1.5 1.75 1.875]"], rounded=["0, 1, 1.5, 1.75, 1.88, 1.94"],
    wrong=["2 - 0.5^k", "0, 1, 1.5, 2, 2.5", "0, 1, 0.5, 0.25"], open=["1, 1.5, 1.75, 1.875",
        "0, 1"])
asked(lt.impulse_response, "1/(3z - 1)", rounded=["0.333^k - δ(k)", "0.333(0.333)^(k-1) for k ≥ 1"],
    wrong=["0.333^k"])
asked(lt.impulse_response, "(z^2 + 2z + 3)/z^2", right=["1, 2, 3", "{1, 2, 3, 0, 0, ...}",
        "δ[k] + 2δ[k-1] + 3δ[k-2]"], wrong=["1, 2", "1, 2, 3, 1"])
asked(lt.steering_input, SAMPLED, [0, 0], [1, 0], 2, right=["u(0) = 1, u(1) = -1",
        "u1 = -1, u0 = 1", "1, -1", "[1; -1]"], wrong=["1, 1", "u(0) = -1, u(1) = 1"],
    open=["-1, 1"])
asked(lt.steering_input, DOUBLE, [0, 0], [1, 0], 1, right=["u(t) = 6 - 12t"], wrong=["12t - 6"],
    open=["2 pi sin(2 pi t)"])
asked(lt.response, TWO, 0, [1, 0], right=["2e^-t - e^-2t",
        "x1 = 2e^-t - e^-2t, x2 = -2e^-t + 2e^-2t",
        "x = [2e^-t - e^-2t; 2e^-2t - 2e^-t], y = 2e^-t - e^-2t"], wrong=["e^-t - e^-2t",
        "x = [2e^-t - e^-2t; 2e^-2t - 2e^-t], y = e^-t"])
asked(lt.steady_state, "1/(s+1)", "sin(2t)", right=["(sin(2t) - 2cos(2t))/5",
        "y_ss = (1/√5) sin(2t - atan(2))"], rounded=["0.447 sin(2t - 63.4°)",
        "0.447sin(2t - 1.107)"], wrong=["0.447 sin(2t + 63.4°)", "0.447 sin(2t - 63.4)"])
asked(lt.dcgain, "2/(s+3)", right=["2/3", "G(0) = 2/3 = 0.667", "The DC gain is 2/3"],
    rounded=["0.667", "≈ 0.67", "0,67", "about 0.67", "6.67e-1"],
    wrong=["2", "0.68", "1", "2/(s+3)", "3/2"], open=["02/03/2026", "2/3 or 3/2"])
asked(lt.frequency_response, "1/(s+1)", 1, right=["0.5 - 0.5j", "1/(1+j)",
        "|G| = 1/√2, phase = -45°", "magnitude 1/sqrt(2), phase -pi/4"], rounded=["0.707∠-45°",
        "gain = -3.01 dB, phase = 315 deg"], wrong=["0.5+0.5j", "0.707∠45°"])
asked(lt.frequency_response, "1/(s+2)", right=["1/(jw+2)", "(2 - jω)/(4 + ω^2)",
        "|G(jω)| = 1/sqrt(4+ω^2), ∠G(jω) = -atan(ω/2)"], wrong=["1/(2 - jw)"])
asked(lt.transition_matrix, "[0 1; 0 -2]", right=["[1, (1-e^(-2t))/2; 0, e^(-2t)]",
        "e^{At} = \\begin{pmatrix}1 & \\frac12-\\frac12e^{-2t}\\\\0&e^{-2t}\\end{pmatrix}",
        "Matrix([[1, 1/2 - exp(-2*t)/2], [0, exp(-2*t)]])",
        "[1, 1/2 - exp(-2*t)/2]\n[0,         exp(-2*t)]",
        "phi11 = 1, phi22 = e^-2t, phi21 = 0, phi12 = 0.5 - 0.5e^-2t"],
    wrong=["[1, e^t; 1, e^(-2t)]", "expm([0 1; 0 -2]*t)", "e^([0 1; 0 -2] t)",
        "[1/s, 1/(s(s+2)); 0, 1/(s+2)]", "exp([0 1; 0 -2]*t)"])
asked(lt.partial_fractions, "(s+3)/(s(s+1)^2)", right=["3/s - 3/(s+1) - 2/(s+1)^2",
        "-2/(s^2+2s+1) + 3(1/s - 1/(s+1))", "G(s) = (s+3)/(s(s+1)^2) = 3/s - 3/(s+1) - 2/(s+1)^2"],
    wrong=["(s+3)/(s(s+1)^2)", "3/s - (3s+5)/(s+1)^2", "3/s - 3/(s+1) + 2/(s+1)^2",
        "3/(s(s+1)) - 2/(s+1)^2", "1/(s+1)^2 + 3/(s(s+1)^2)"])
asked(lt.partial_fractions, "1/(s(s^2+2s+3))", right=["1/(3s) - (s+2)/(3(s^2+2s+3))",
        "(1/3)/s - (1/3)(s+1)/((s+1)^2+2) - (1/3)/((s+1)^2+2)"],
    rounded=["0.333/s - (0.333s + 0.667)/(s^2+2s+3)"], wrong=["0.333/s - (0.333s + 0.5)/(s^2+2s+3)",
        "1/(s^3+2s^2+3s)"])
asked(lt.tf, lt.ss("[0 1; -2/3 -1]", "[0; 1]", "[1 1]"), right=["(s+1)/(s^2+s+2/3)",
        "G(s) = (3s+3)/(3s^2+3s+2)", "tf([3 3], [3 3 2])", "num = [3 3], den = [3 3 2]",
        "Y(s)/U(s)=\\frac{3\\left(s+1\\right)}{3s^2+3s+2}",
        "G =\n \n     3 s + 3\n  ---------------\n  3 s^2 + 3 s + 2\n \nContinuous-time transfer function.",
        "[3(s+1)]/[3s^2+3s+2]"], rounded=["(s+1)/(s^2+s+0.667)", "(s + 1)/((s+0.5)^2 + 0.417)"],
    wrong=["s+1/(s^2+s+2/3)", "(3s+3)/(3s^2+3s+3)", "(s+1)/(s^2+s+0.669)",
        "[1 1]*inv(s*eye(2) - [0 1; -2/3 -1])*[0; 1]", "(s+1)/(s^2+s+1)"])
asked(lt.tf, "(s+1)/(s^2+3s+2)", right=["1/(s+2)"], wrong=["(s+1)/(s^2+3s+2)"])
asked(lt.feedback, "K/(s(s+2))", 1, right=["K/(s^2+2s+K)", "T(s) = k/(s(s+2)+k)"],
    wrong=["K/(s(s+2))", "K/(s^2+2s-K)"])
asked(lt.c2d, "1/(s+1)", "0.1", right=["(1-e^-0.1)/(z-e^-0.1)"], rounded=["0.09516/(z-0.9048)",
        "0.0952z^-1/(1 - 0.905z^-1)"], wrong=["0.1/(z-1.1)", "0.09516/(z+0.9048)"])
asked(lt.c2d, DOUBLE, "T", right=["Ad = [1 T; 0 1], Bd = [T^2/2; T]",
        "A = [1 T; 0 1]; B = [T^2/2; T]; C = [1 0]; D = 0", "Φ = [1 T; 0 1], Γ = [0.5T^2; T]"],
    wrong=["A = [1 T; 0 1], B = [0; T]", "A = [0 1; 0 0], B = [0; 1], C = [1 0]"])
asked(lt.ctrb, TWO, right=["[0 1; 1 -3]", "Wc = [B AB] = [0 1; 1 -3]", "[[0, 1], [1, -3]]",
        "0 1\n1 -3", "[[ 0.  1.]\n [ 1. -3.]]",
        "\\left[\\begin{array}{cc}0&1\\\\1&-3\\end{array}\\right]",
        "<table><tr><td>0</td><td>1</td></tr><tr><td>1</td><td>-3</td></tr></table>"],
    wrong=["[1 0; -3 1]", "[0 1; 1 3]"])
asked(lt.lyap, "[0 -2; 1 -3]", "[1 0; 0 1]", right=["P = [5/4 1/4; 1/4 1/4]",
        "p11 = 1.25, p12 = 0.25, p22 = 0.25", "(1/4)[5 1; 1 1]"], wrong=["[1 -1/2; -1/2 1/2]",
        "-[5/4 1/4; 1/4 1/4]"])
asked(lt.gram, TWO, right=["diag(1/12, 1/6)"],
    rounded=["Wc =\n    0.0833   -0.0000\n   -0.0000    0.1667", "1.0e-01 *\n 0.8333 0\n 0 1.6667"],
    wrong=["1.0e-01 *\n 0.8433 0\n 0 1.6867"])
asked(lt.markov_parameters, TWO, 4, right=["0, 1, -3, 7", "h1 = 0, h2 = 1, h3 = -3, h4 = 7"],
    wrong=["1, -3, 7, -15"])
asked(lt.initial_state, TWO, "e^(-t)", right=["[1; -1]", "x1(0) = 1, x2(0) = -1", "x(0) = (1, -1)",
        "x0 = [1 -1]^T"], wrong=["[1; 1]"])
asked(lt.place, SKEW, [-1, -2], right=["K = [6 6]", "u = -6x1 - 6x2", "u = -[6 6]x",
        "K = [-6 -6] with u = Kx", "The gain is K = [6, 6].", "K = [6 6] (u = -Kx)",
        "K=[6 6] so the poles are -1, -2", "s^2+3s+2 = 0\nK = [6 6]", "k1 = k2 = 6", "F = (6, 6)",
        "K = [6 6], N = 2"],
    wrong=["[-6 -6]", "u = 6x1 + 6x2", "[6; 6]", "[6 6 0]", "[6 7]", "impossible",
        "K = [6 6] with u = Kx", "place([1 2; 3 2], [1; 0], [-1 -2])", "[6 6.1]"],
    open=["K = [6 6] or K = [6 7]", "K = [6 7], K = [6 6]", "not [6 6]"])
asked(lt.place, "[0 1; 0 0]", "[0; 3]", [-1, -1], rounded=["[0.333 0.667]",
        "K =\n    0.3333    0.6667", "[0,33 0,67]"],
    wrong=["[0.667 0.333]", "[0 1]", "[1 2]"])
asked(lt.place, "[0 1; 0 0]", "[1 0; 0 3]", [-1, -2], right=["[1 1; 0 2/3]", "[0 0; 2/3 1]",
        "[3 0; 2/3 0]"], rounded=["[1 1; 0 0.667]", "[1.5 0.5; -0.167 0.5]"],
    wrong=["[1 1; 0 1]", "[1 1; 0 0.669]", "[1 0; 1 1]", "[1 2]"])
asked(lt.place, "[1 0; 0 -2]", "[1; 0]", [-1, -2], right=["[2 0]", "[2 7]"], wrong=["[1 0]"])
asked(lt.place, "[1 0; 0 2]", "[1; 0]", [-1, -2], right=["impossible",
        "Not possible, since the mode at 2 is uncontrollable", "no such K exists",
        "uncontrollable, so no solution"], wrong=["[2 0]", "K = [2 4]"])
asked(lt.place, "[0 a; 2 -1]", "[0; 1]", [-1, -2], right=["[2 + 2/a, 2]", "K = [2+2/a 2] for a ≠ 0",
        "[2+2/a, 2] if a ≠ 0; impossible if a = 0"], wrong=["[4 2]", "[2+2/a, 2] if a > 0"])
asked(lt.observer_gain, TWO, [-5, -5], right=["[7; 2]", "L = [7 2]'", "l2 = 2, l1 = 7",
        "array([7., 2.])", "L =\n  7\n  2", "L = [7, 2]^T"],
    wrong=["[7 2]", "[2; 7]", "[-7; -2]"], open=["[7, 2]"])
asked(lt.observer, TWO, [-5, -5], right=["L = [7; 2]",
        "A = [-7 1; -4 -3], B = [0 7; 1 2], C = [1 0; 0 1]"], wrong=["L = [10; 25]"])
asked(lt.stabilize, DOUBLE, right=["[1 1]", "[0.01 100]"], wrong=["[1 0]", "[-1 -1]"])
asked(lt.deadbeat, SAMPLED, right=["[1 2]"], wrong=["[2 1]"])
asked(lt.reference_gain, TWO, "[4 2]", right=["6", "N = 6"], wrong=["1/6"])
asked(lt.controllable_subspace, "[1 1 0; 0 1 0; 0 1 1]", "[0; 1; 0]",
    right=["span{[0;1;0], [1;0;1]}", "[0 1; 1 1; 0 1]", "span{(0,1,0), (2,2,2)}",
        "[0 1 0]', [1 0 1]'", "x1 = x3", "{x : x1 - x3 = 0}", "v1 = [0;1;0], v2 = [1;1;1]",
        "\\text{span}\\left\\{\\begin{bmatrix}0\\\\1\\\\0\\end{bmatrix},\\begin{bmatrix}1\\\\0\\\\1\\end{bmatrix}\\right\\}",
        "range([0 1 2; 1 1 1; 0 1 2])", "α[0;1;0] + β[1;0;1]",
        "The subspace is spanned by [0 1 0]^T and [1 0 1]^T", "[0 0.7071; 1 0; 0 0.7071]"],
    wrong=["span{[0;1;0]}", "R^3", "span{e1, e2}", "[0 0; 1 2; 0 0]", "x1 = -x3", "{0}",
        "[0 1; 1 0]"], open=["[0 1 2; 1 1 1; 0 1 2]"])
asked(lt.controllable_subspace, HIDDEN, right=["[2; -1]", "span([-2, 1])", "(1, -1/2)"],
    rounded=["[-0.8944; 0.4473]"],
    wrong=["[2; 1]", "[0; 0]", "[-9; 5]", "[-0.894; 0.450]"])
asked(lt.unobservable_subspace, TWO, right=["{0}", "trivial", "only the origin", "[0; 0]"],
    wrong=["[0; 1]", "R^2"])
asked(lt.controllability_indices, "[0 0 0; 0 0 1; 0 0 0]", "[1 0; 0 0; 0 1]", right=["1, 2",
        "{2, 1}"], wrong=["3, 0", "1, 1"])
asked(lt.minreal, "(s+1)/((s+1)(s+2)(s+3))",
    right=["A = [0 1; -6 -5], B = [0; 1], C = [1 0], D = 0", "A=[-2 0; 0 -3]; B=[1; 1]; C=[1 -1]",
        "x1' = x2, x2' = -6x1 - 5x2 + u, y = x1", "x' = [0 1; -6 -5]x + [0; 1]u, y = [1 0]x",
        "ss([-5 -6; 1 0], [1; 0], [0 1], 0)", "C = [1 0]\nB = [0; 1]\nA = [0 1; -6 -5]",
        "sys =\n  A = \n       x1  x2\n   x1  -5  -3\n   x2   2   0\n \n  B = \n        u1\n   x1  0.5\n   x2    0\n \n  C = \n       x1  x2\n   y1   0   1\n \n  D = \n       u1\n   y1   0\n \nContinuous-time state-space model."],
    rounded=["A = [0 3; -2 -5], B = [0; 0.333], C = [1 0]"],
    wrong=["A = [0 1 0; 0 0 1; -6 -11 -6], B = [0; 0; 1], C = [1 1 0]",
        "A = [0 1; -5 -6], B = [0; 1], C = [1 0]", "A = [0 1; -6 -5], B = [0; 1], C = [0 1]",
        "A = [0 1; -6 -5], B = [0; 1], C = [1 0], D = 1", "(s+1)/((s+1)(s+2)(s+3))"],
    open=["1/((s+2)(s+3))", "A = [0 1; -6 -5]"])
asked(lt.from_ode, "y'' + 3y' + 2y = u", right=["A = [-3 -2; 1 0], B = [1; 0], C = [0 1]"],
    wrong=["A = [0 1; 2 3], B = [0; 1], C = [1 0]"])
asked(lt.tf2ss, [1], [1, 3, 2], right=["A = [0 1; -2 -3], B = [0; 1], C = [1 0]"],
    wrong=["A = [0 1; -3 -2], B = [0; 1], C = [1 0]"],
    open=["A = [-3 -2; 1 0], B = [1; 0], C = [0 1]"])
asked(lt.transform, TWO, "[1 1; 0 1]", right=["A = [-2 0; -2 -1], B = [1; 1], C = [1 -1]"],
    wrong=["A = [0 1; -2 -3], B = [0; 1], C = [1 0]"])
asked(lt.linearize, "[x2; u - sin(x1)]", "x1, x2", "u", "[pi; 0]", 0,
    right=["A = [0 1; 1 0], B = [0; 1]"], wrong=["A = [0 1; -1 0], B = [0; 1]"])
asked(lt.modal_form, "[0 1; -2 -3]", right=["diag(-1, -2)", "A = [-2 0; 0 -1]", "T = [2 1; 1 1]",
        "T = [1 1; -1 -2] with x = Tz", "V = [1 1; -1 -2], Λ = diag(-1, -2)", "[1 1; -1 -2]",
        "T^-1 = [1 1; -1 -2]"], rounded=["V = [0.7071 -0.4472; -0.7071 0.8945]"],
    wrong=["diag(1, 2)", "[0 1; -2 -3]", "T = [1 0; 0 1]", "V = [1 1; -1 -2], Λ = diag(-2, -1)",
        "T = [1 1; 1 1]"], open=["T = [1 1; -1 -2]"])
asked(lt.modal_form, "[0 1; -5 -2]", right=["[-1 2; -2 -1]", "[-1 -2; 2 -1]"],
    open=["diag(-1+2i, -1-2i)"])
asked(lt.controllable_form, SKEW, right=["A = [0 1; 4 3], B = [0; 1], C = [1 1]",
        "T = [0 1/3; 1 2/3]"], rounded=["T = [0 0.333; 1 0.667]"],
    wrong=["A = [1 2; 3 2], B = [1; 0], C = [1 1]", "A = [0 1; 4 3], B = [0; 1], C = [1 0]",
        "T = [0 1; 3 2]"], open=["A = [3 4; 1 0], B = [1; 0], C = [1 1]", "A = [0 1; 4 3]"])
asked(lt.controllable_decomposition, HIDDEN, right=["T = [1 0; 1 2]", "T = [0 1; 3 6]",
        "P = [-2 1; 1 0]"], wrong=["T = [1 0; 0 1]"])
asked(lt.brunovsky_form, TWO, right=["T = [1 0; 0 1], K = [-2 -3]"],
    wrong=["T = [1 0; 0 1], K = [2 3]"])
asked(lt.similarity, "[1 1; 0 2]", "[2 0; 0 1]", right=["[0 1; 1 -1]", "[0 5; -2 2]"],
    wrong=["[0 1; 0 0]", "[1 0; 0 1]"])
asked(lt.bezout, "s + 1", "s + 2", right=["x = -1, y = 1", "(-1, 1)", "x = s + 1, y = -s"],
    wrong=["x = 1, y = -1", "x = 1/(s+1), y = 0"])
asked(lt.smith_mcmillan, "[1/s 0; 0 1/(s+1)]", right=["diag(1/(s(s+1)), 1)"],
    wrong=["[1/s 0; 0 1/(s+1)]"])
asked(lt.coprime_factors, "1/(s-1)", right=["N = 1/(s+2), M = (s-1)/(s+2)",
        "N = 1/(s+1), M = (s-1)/(s+1), X = 2, Y = 1"],
    wrong=["N = 1, M = s - 1", "N = 1/(s+1)^2, M = (s-1)/(s+1)^2",
        "N = 1/(s+1), M = (s-1)/(s+1), X = 1, Y = 1"])
asked(lt.youla, "1/(s+1)", "2", right=["2(s+1)/(s-1)"], wrong=["2"])
asked(lt.blocking_input, lt.ss("[0 1; 0 0]", "[0; 1]", "[2 1]"), -2,
    right=["x0 = [1; -2], u = 4e^(-2t)", "x(0) = [-2; 4], u(t) = -8e^(-2t)"],
    wrong=["x0 = [1; -2], u = e^(-2t)", "x0 = [0; 0], u = 0"])
asked(lt.sweep, lt.poles, "(s + a)/((s + 1)(s + 2))",
    right=["-2 if a = 1; -1 if a = 2; -1, -2 otherwise"], wrong=["-1, -2"])
asked(lambda: sp.sqrt(2) * sp.Symbol("m"), right=["m√2"], rounded=["1.414m"], wrong=["2m", "m"])
asked(lt.is_stable, "[0 1 0; 0 0 1; -K -5 -6]",
    right=["K>0 and K<30. So the system is stable for 0<K<30", "0<K<30 is the stable range",
        "The system is stable when K is between 0 and 30, and unstable outside that range.",
        "Stable for K>0 and K<30, oscillates at K=30", "K_max = 30, so 0<K<30",
        "0 < K < 30, K_crit = 30", "K is positive and less than 30", "0<K and K<30", "K>0,K<30",
        "K>0 K<30", "K>0&K<30", "0 &#60; K &#60; 30", "Routh: 30-K>0, K>0. Therefore 0<K<30.",
        "for K in (0,30)", "stability requires 0<K<30", "0<K<30 (stable)", "K = ]0;30[",
        "K>0 ∧ K<30", "Any K with 0<K<30", "K is in the interval (0, 30)",
        "positive K less than 30", "0<K<30<br>", "stable iff K∈(0,30)", "0 < K < 30 ✓",
        "Stable: 0<K<30\nMarginal: K=30\nUnstable: K>30", "K>0 and K<30 (exclusive)", "0<K<3e1",
        "-K<0, K-30<0", "It's stable provided that 0<K<30", "(K>0) && (K<30)",
        "0<K<30 otherwise unstable", "unstable unless 0<K<30",
        "The closed loop poles are in the LHP for 0<K<30", "K less than 30 and greater than 0",
        "K<30 but K>0", "Ans: 0<K<30", "1) 0<K<30", "0<K<30 for the system to be stable",
        "To be stable, K must be between 0 and 30",
        "K > 0 and K < 30 for stability; at K = 30 it is marginally stable"],
    wrong=["K<30 (marginally stable at K=30)", "K>0 and K>30", "K ≤ 30", "0<K<=30",
        "K between 0 and 31", "stable for K<0 or K>30", "K is not between 0 and 30",
        "K > 30 for stability", "0<K<11", "unstable for all K", "K positive",
        "K must be less than 30", "K=30 marginally stable", "not stable for K between 0 and 30",
        "K ∉ (0,30)", "K>0, K<6, so 0<K<6", "0<K<30 is unstable", "0<K<3,0",
        "No value of K makes it stable", "stable for K = 1", "K<30.5 and K>0", "30<K<0"])
asked(lt.is_hurwitz, "s^3 + (a+1)s^2 + 2s + b", right=["b>0 and 2(a+1)>b", "0<b<2a+2",
        "a>-1, b>0, b<2(a+1)", "a > b/2 - 1, b > 0", "b>0\na>0.5b-1", "0<B<2A+2"],
    wrong=["a>-1, b>0", "0<b<2a+1", "b<2a+2", "0<a<2b+2", "b>0 or b<2a+2"])
asked(lt.is_schur, "z^2 + (0.368K - 1.368)z + 0.368 + 0.264K", rounded=["0<K<2.39",
        "0 < K < 2.394"], wrong=["0<K<26.3", "0<K<2.41"])
asked(lt.is_stable, lt.feedback(lt.series("K",lt.c2d("1/(s+1)", 1))), right=["-1<K<(e+1)/(e-1)"],
    rounded=["-1<K<2.16", "-1 < K < 2.164"], wrong=["0<K<2.16"])
asked(lt.is_controllable, "[1 0; 0 a]", "[1; b]", right=["a≠1 and b≠0", "b(a-1) ≠ 0",
        "not controllable if a=1 or b=0", "a!=1, b!=0", "b nonzero and a not 1",
        "a is not 1 and b is not 0", "det(C) = b(a-1) ≠ 0, so a≠1 and b≠0",
        "all a, b except a=1 or b=0"],
    wrong=["a≠1 or b≠0", "not controllable if a=1 and b=0", "b≠0", "a≠0, b≠1"])
asked(lt.is_observable, "[0 1; -2 -3]", "[1 0]", right=["Observable", "yes, rank(O)=2",
        "The system is completely observable.", "rank O = 2 = n, observable",
        "det = 1 ≠ 0 → observable", "O = [1 0; 0 1] has full rank, so it is observable",
        "observable since rank is 2", "Yes it is",
        "It is observable as the observability matrix is full rank", "controllable and observable",
        "true", "YES!", "The observability matrix is not singular, so the system is observable"],
    wrong=["unobservable", "Not observable", "no", "detectable but not observable",
        "rank 1, not observable", "It's not observable"])
asked(lt.is_detectable, "[1 0; 0 -1]", "[0 1]", right=["not detectable",
        "No, the unstable mode is unobservable", "neither observable nor detectable"],
    wrong=["detectable", "not observable but detectable", "observable"])
asked(lt.is_stable, lt.ss("[1 0; 0 1/2]", dt=True), right=["marginally stable",
        "not asymptotically stable (eigenvalue on the unit circle)"], wrong=["stable",
        "asymptotically stable"])
asked(lt.is_stable, lt.tf("(s+1)/(s^2+2s+2)"), right=["BIBO stable", "stable"], wrong=["unstable"])
asked(lt.is_internally_stable, "1/(s-1)", "(s-1)/(s+1)", right=["no", "not internally stable",
        "BIBO stable but not internally stable", "unstable, due to the pole-zero cancellation"],
    wrong=["internally stable", "yes", "stable"])
asked(lt.poles, lt.ss("[0 1; -13 -4]"), right=["-2+3i and -2-3i", "-2 +- 3i",
        "λ1 = -2+3j, λ2 = -2-3j", "s=-2±3*i", "-2 + 3j\n-2 - 3j", "eigenvalues: -2±j3",
        "(-2+3i), (-2-3i)", "[-2+3i; -2-3i]", "s_1=-2+3j;s_2=-2-3j", "-2+3*I, -2-3*I",
        "complex conjugate poles at -2 ± 3j", "p = -2±3j rad/s", "−2 ± 3𝑖", "-2+j3 & -2-j3",
        "s<sub>1,2</sub> = -2 &plusmn; 3j", "-2 + 3j and its conjugate", "x = -2 ± 3i",
        "-2+3j -2-3j", "±3j - 2"],
    wrong=["2±3i", "-2±3", "-2+3i", "-4±3i", "-2±9i", "-3±2i"])
asked(lt.poles, "1/((s+1)(s+2)(s+3))", right=["-1 -2 -3", "-1,-2,-3", "s=-1,-2,-3", "-3; -2; -1",
        "s = -1, s = -2 and s = -3", "pole at -1, pole at -2, pole at -3", "p1=-1 p2=-2 p3=-3",
        "There are three poles: -1, -2, -3", "3 poles at -1, -2, -3", "-1, -2, and -3",
        "(-1,-2,-3)", "-1.0,-2.0,-3.0", "• -1\n• -2\n• -3",
        "<ul><li>-1</li><li>-2</li><li>-3</li></ul>", "poles = -1, -2, -3 (all in LHP)",
        "-1, -2, -3. The system is stable."],
    wrong=["1,2,3", "-1,-2", "-1-2-3", "-1,-2,-4"])
asked(lt.poles, "1/((s+1.5)(s+2))", right=["-1,5; -2", "-1.5,-2", "-1,5 and -2", "-3/2, -2"],
    wrong=["-1, -2", "-2, -2"])
asked(lt.zeros, "(s^2+4)/(s+1)^3", right=["±2j", "s = ±j2", "2i, -2i", "+/-2i"], wrong=["±2", "2j",
        "±4j"])
asked(lt.poles, "1/(s^2 + 2 zeta w s + w^2)", right=["-ζw ± w sqrt(ζ^2-1)",
        "-zeta*w ± j w sqrt(1-zeta^2)", "-ζω ± ω√(ζ²-1)"], wrong=["-ζw ± w sqrt(1-ζ^2)"])
asked(lt.impulse_response, "1/(s^2+2s+5)", right=["0.5e^(-t)sin(2t)", "h(t) = 1/2 e^-t sin 2t u(t)",
        "exp(-t)*sin(2*t)/2", "(1/2)e^{-t}\\sin\\left(2t\\right)",
        "g(t)=0.5*e^(-t)*sin(2*t), for t>=0", "0,5e^(-t)sin(2t)", "0.5 e^(-t) cos(2t - 90°)",
        "exp(-t)*sin(2*t)*Heaviside(t)/2", "(e^(-t) sin(2t))/2 for t ≥ 0, 0 otherwise",
        "0.5*exp(-t).*sin(2*t)", "e^(-t)*sin(2t)*0.5",
        "y(t) = L^-1{1/((s+1)^2+4)} = 0.5 e^(-t) sin(2t)"],
    wrong=["e^(-t)sin(2t)", "0.5e^(-t)cos(2t)", "0.5e^(t)sin(2t)", "0.5e^(-2t)sin(t)",
        "0.5e^(-t)sin(2)t"])
asked(lt.step_response, "1/(s+1)^2", right=["1 - e^-t - te^-t", "1-(1+t)e^(-t)", "1 - exp(-t)(t+1)",
        "u(t) - e^(-t)u(t) - t e^(-t)u(t)", "1-e^(-t)-t*e^(-t)"],
    wrong=["1 - e^-t", "te^-t", "1 - e^-t + te^-t"])
asked(lt.step_response, "5/(s+0.2)", right=["25(1-e^(-0.2t))", "25 - 25e^(-t/5)", "25-25e^-0.2t"],
    wrong=["25(1-e^(-0.3t))", "5(1-e^(-0.2t))", "25(1-e^(-5t))", "24(1-e^(-0.2t))"])
asked(lt.step_response, "1/(s+3)", rounded=["0.33(1-e^(-3t))", "0.333 - 0.333e^(-3t)",
        "0.3(1-e^-3t)"],
    wrong=["0.35(1-e^-3t)", "0.333(1-e^(-4t))", "0.333 - 0.333e^(-2.9t)", "1-e^(-3t)"])
asked(lt.tf, TWO, right=["1/((s+1)(s+2))", "1/(s+1)/(s+2)", "1/(s+1) - 1/(s+2)", "1/(s²+3s+2)",
        "H(s)=1/(s**2+3*s+2)", "G(S)=1/(S^2+3S+2)", "(s^2+3s+2)^-1",
        "The transfer function is 1/(s^2+3s+2)", "TF = 1 / [(s+1)(s+2)]",
        "G(s) = C(sI-A)^-1B = 1/(s^2+3s+2)", "1/(s<sup>2</sup>+3s+2)",
        "      1\n-------------\ns^2 + 3 s + 2"],
    wrong=["1/s^2+3s+2", "s/(s^2+3s+2)", "s^2+3s+2", "1/(s^2+2s+3)"], open=["1/(s+1)(s+2)",
        "1/(s2+3s+2)"])
asked(lt.partial_fractions, "10/((s+1)(s+4))", right=["(10/3)/(s+1) - (10/3)/(s+4)",
        "10/(3(s+1)) - 10/(3(s+4))", "10/(3s+3) + -10/(3s+12)", "10/3*(1/(s+1) - 1/(s+4))",
        "10/3/(s+1) - 10/3/(s+4)", "\\frac{10/3}{s+1}-\\frac{10/3}{s+4}"],
    rounded=["3.33/(s+1) - 3.33/(s+4)"],
    wrong=["10/(s^2+5s+4)", "10/(s+1) * 1/(s+4)", "3.33/(s+4) - 3.33/(s+1)", "10/(s+1) - 10/(s+4)"],
    open=["A = 10/3, B = -10/3"])
asked(lt.partial_fractions, "(s^2+1)/(s+1)", right=["s - 1 + 2/(s+1)"], wrong=["s + (1-s)/(s+1)"])
asked(lt.partial_fractions, "1/(s^2+1)/s", right=["1/s - s/(s^2+1)", "1/s - 0.5/(s+j) - 0.5/(s-j)"])
asked(lt.charpoly, "[0 1 0; 0 0 1; -6 -11 -6]", right=["s^3+6s^2+11s+6", "(λ+1)(λ+2)(λ+3)",
        "-λ^3-6λ^2-11λ-6=0", "s^3+6*s^2+11*s+6=0", "lambda^3 + 6 lambda^2 + 11 lambda + 6",
        "det(λI − A) = λ³ + 6λ² + 11λ + 6 = 0", "s^3+6s^2+11s+6 = (s+1)(s+2)(s+3)", "1 6 11 6",
        "|sI-A| = s^3+6s^2+11s+6", "s^3+6s^2+11s+6=0 => s=-1,-2,-3"], wrong=["s^3-6s^2+11s-6",
        "s^3+6s^2+11s+5"])
asked(lt.acker, "[0 1 0; 0 0 1; -1 -5 -6]", "[0;0;1]", "-2 ± 4i, -10", right=["[199 55 8]",
        "K = [199, 55, 8]", "199 55 8", "k3=8, k1=199, k2=55",
        "K=\\begin{bmatrix}199&55&8\\end{bmatrix}", "K =\n   199    55     8",
        "u = -199x1 - 55x2 - 8x3", "[[199.  55.   8.]]", "K = (199, 55, 8)",
        "k₁ = 199, k₂ = 55, k₃ = 8", "K(1)=199, K(2)=55, K(3)=8", "K^T = [199; 55; 8]",
        "K = [k1 k2 k3] = [199 55 8]", "{199, 55, 8}", "K = 1.0e+02 *\n 1.99 0.55 0.08",
        "u = -Kx with K = [199 55 8]", "u = -(199 x_1 + 55 x_2 + 8 x_3)", "k1: 199, k2: 55, k3: 8",
        "k1 is 199, k2 is 55, k3 is 8", "K = [200-1, 60-5, 14-6]"],
    wrong=["[200 60 14]", "[8 55 199]", "[199 55]", "k1=8, k2=55, k3=199", "[199 56 8]"])
asked(lt.place, DOUBLE, [-1,-2], sign=1, right=["[-2 -3]", "u = -2x1 - 3x2",
        "K = [2 3] with u = -Kx"], wrong=["[2 3]"])
asked(lt.observer_gain, "[0 1; 0 0]", "[1 0; 0 1]", [-1,-2], right=["[1 1; 0 2]", "[3 0; 2 0]"],
    wrong=["[2 0; 3 0]"])
asked(lt.obsv, TWO, right=["I", "eye(2)", "identity", "[1 0;0 1]", "O = [C; CA] = [1 0; 0 1]",
        "[1,0;0,1]", "(1 0; 0 1)", "[1 0]\n[0 1]", "[[1,0],[0,1]]"], wrong=["[0 1; 1 0]"])
asked(lt.unobservable_subspace, "[-1 0; 0 -2]", "[1 0]", right=["[0;1]", "span{(0,1)}", "span(e2)",
        "x1 = 0", "[0 1]", "N = span [0 -3]'", "ker O = span{[0,1]^T}"], wrong=["[1;0]", "x2 = 0"])
asked(lt.transition_matrix, "[0 1; -2 -3]",
    right=["[2e^-t - e^-2t, e^-t - e^-2t; -2e^-t + 2e^-2t, -e^-t + 2e^-2t]",
        "[2e^(-t)-e^(-2t)  e^(-t)-e^(-2t); -2e^(-t)+2e^(-2t)  -e^(-t)+2e^(-2t)]",
        "e^-t [2 1; -2 -1] + e^-2t [-1 -1; 2 2]"],
    wrong=["[2e^-t - e^-2t, -2e^-t + 2e^-2t; e^-t - e^-2t, -e^-t + 2e^-2t]"])
asked(lt.transition_matrix, "[1/2 1; 0 1/2]", dt=True, right=["[0.5^k, k*0.5^(k-1); 0, 0.5^k]",
        "A^k = (1/2)^k [1 2k; 0 1]"], wrong=["[0.5^k 1; 0 0.5^k]", "[1/2 1; 0 1/2]^k"])
asked(lt.dcgain, "(s+10)/((s+2)(s+4))", right=["1.25", "5/4", "10/8", "K = 1.25", "DC gain = 1.25",
        "1.25 (final value theorem)", "G(0) = 10/(2*4) = 1.25", "1,25"],
    wrong=["10", "1.5", "0.8", "1"], rounded=["1.3", "1.2"])
asked(lt.root_counts, "s^5 + 2s^4 + 2s^3 + 4s^2 + 11s + 10", right=["2 RHP poles",
        "2 roots in RHP, 3 in LHP, 0 on the jw-axis", "RHP = 2, LHP = 3", "2 unstable poles",
        "2 sign changes", "Two right-half-plane roots", "3 LHP 2 RHP",
        "2 roots with positive real part", "none on the imaginary axis, 2 in the RHP"],
    wrong=["3 RHP 2 LHP", "0 in the RHP", "4 unstable"])
asked(lt.root_counts, "s^3 + s^2 + s + 1", right=["1 LHP, 2 on the imaginary axis",
        "0 RHP, 2 on jω axis, 1 LHP"], wrong=["3 in the LHP", "2 in the RHP"])
asked(lt.routh, "s^3 + 2s^2 + s + 2", right=["[1 1; 2 2; 4 0; 2 0]", "marginally stable"],
    wrong=["stable"])
asked(lt.routh, "s^3+6s^2+11s+6", right=["s^3 1 11\ns^2 6 6\ns^1 10 0\ns^0 6", "stable",
        "no sign changes, stable", "s³ | 1 11 ; s² | 6 6 ; s¹ | 10 ; s⁰ | 6",
        "1 11\n6 6\n10\n6\nAll positive so stable", "1 11; 1 1; 10; 1",
        "0 in the right half plane"],
    wrong=["s^3 1 11\ns^2 6 6\ns^1 -10 0\ns^0 6", "1 6; 11 6; 5; 6", "unstable",
        "1 11; 6 6; 12; 6"])
asked(lt.ss, lt.tf("(s+3)/(s^2+3s+2)"), right=["A=[0 1;-2 -3] B=[0;1] C=[3 1] D=0",
        "A = [[0,1],[-2,-3]], B = [[0],[1]], C = [[3,1]], D = [[0]]",
        "A = diag(-1,-2), B = [1;1], C = [2 -1]", "a = [-3 -2; 1 0]\nb = [1; 0]\nc = [1 3]\nd = 0",
        "\\dot{x}=\\begin{bmatrix}0&1\\\\-2&-3\\end{bmatrix}x+\\begin{bmatrix}0\\\\1\\end{bmatrix}u, y=\\begin{bmatrix}3&1\\end{bmatrix}x",
        "dx/dt = [0 1; -2 -3] x + [0; 1] u; y = [3 1] x",
        "A =\n 0 1\n -2 -3\nB =\n 0\n 1\nC =\n 3 1\nD =\n 0",
        "Controllable canonical form: A=[0 1;-2 -3], B=[0;1], C=[3 1]"],
    wrong=["A=[0 1;-2 -3] B=[0;1] C=[1 3] D=0", "(s+3)/(s^2+3s+2)"])
asked(lt.modal_form, TWO, right=["A = [-1 0; 0 -2], B = [1; 1], C = [1 -1]",
        "A = [-2 0; 0 -1], B = [2; 1], C = [-1/2 1]"],
    wrong=["A = [-1 0; 0 -2], B = [1; 1], C = [1 1]"])
asked(lt.modal_form, "[1 1; -1 3]", right=["J = [2 1; 0 2]", "P = [1 0; 1 1]"],
    wrong=["[2 0; 0 2]"])
asked(lt.observable_form, TWO, right=["A = [0 -2; 1 -3], B = [1; 0], C = [0 1]"],
    wrong=["A = [0 1; 4 3], B = [0; 1], C = [1 1]"])
asked(lt.residues, "1/((s+1)(s+2))", right=["(-1,1,1), (-2,1,-1)"], wrong=["(-1,1,-1), (-2,1,1)"])
asked(lt.norm, "1/(s+1)", 2, right=["1/√2"], rounded=["0.707"], wrong=["1"])
asked(lt.pade, 1, 1, right=["(2-s)/(2+s)", "(1-0.5s)/(1+0.5s)"], wrong=["(2+s)/(2-s)"])
asked(lt.margins, "2/(s(s+1)(s+2))", rounded=["GM = 3, PM = 32.6°",
        "Gain margin: 9.54 dB, Phase margin: 32.6 degrees",
        "GM = 9.54 dB at 1.41 rad/s, PM = 32.6 deg at 0.749 rad/s"], wrong=["GM = 6, PM = 32.6"])
asked(lt.lqr, DOUBLE, "[1 0; 0 1]", 1, right=["K = [1 √3]"], rounded=["[1 1.732]"],
    wrong=["[1.732 1]"])
asked(lt.has_poles_in, "s^2 + 4s + K", decay=1, right=["K>3"], wrong=["K>0"])
asked(lt.is_minimum_phase, "(s-1)/(s+2)", right=["no", "non-minimum phase",
        "nonminimum phase, zero at 1"], wrong=["minimum phase"])
asked(lt.is_positive_semidefinite, "[1 1; 1 1]", right=["yes", "positive semidefinite", "PSD"],
    wrong=["positive definite"])
asked(lt.rank, "[s 1; -1 s]", right=["1 if s = ±i, 2 otherwise"], wrong=["2"])
asked(lt.bandwidth, "1/(s+2)", right=["2 rad/s", "ω_b = 2"], wrong=["1"])
# fmt: on
