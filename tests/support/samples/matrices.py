"""Matrix theory."""

import symlti as lt
from samples import call

CALLS = [
    call(lt.resolvent, "[0 1; -2 -3]"),
    call(lt.resolvent, "[1 1 0; 0 1 0; 0 1 a]"),
    call(lt.resolvent, "[0 1 0; -1 0 1; 0 0 2]", dt=True),
    call(lt.minimal_polynomial, "[2 1 0; 0 2 0; 0 0 2]"),
    call(lt.minimal_polynomial, "[1 0 0; 0 1 0; 0 0 2]"),
    call(lt.minimal_polynomial, "[0 1; -2 -3]"),
    call(lt.minimal_polynomial, "[0 1; -k -c]"),
    call(lt.sweep, lt.minimal_polynomial, "[1 a; 0 b]"),
    call(lt.sylvester, "[0 1; -2 -3]", "a", "[1; 0]"),
    call(lt.sweep, lt.sylvester, "[1 0; 0 2]", "a", "[b; 1]"),
    call(lt.subspaces, "[1 2 3; 2 4 7; 0 0 1]"),
    call(lt.sweep, lt.subspaces, "[1 a; a 1; 0 0]"),
    call(lt.subspaces, "[0 0]"),
    call(lt.is_positive_semidefinite, "[0 0 0; 0 a 1; 0 1 b]"),
    call(lt.is_positive_semidefinite, "[0 0; 0 -1]"),
    call(lt.is_positive_semidefinite, "[1 a; 1 1]"),
    call(lt.is_positive_semidefinite, "ones(5, 5) + a*eye(5)"),
    call(lt.singular_values, "[1 a; 0 1]"),
    call(lt.singular_values, "[1 2 3; 4 5 6; 7 8 10]"),
    call(lt.svd, "[3 0; 4 5; 0 0]"),
    call(lt.svd, "[1 a 0; -a 1 0]"),
    call(lt.svd, "[1 2 3; 4 5 6; 7 8 10]"),
    call(lt.sweep, lt.svd, "[a 0; 0 1]"),
]
OBSTACLES = [
    call(lt.sylvester, "[1 0; 0 2]", -1, "[1; 1]"),
    call(lt.sylvester, "[1 1; 0 2]", -1, "[1; 1]"),
]
