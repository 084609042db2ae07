"""Equilibria, and linear models from equations."""

import symlti as lt
from samples import call

UNICYCLE = ("[v*cos(q); v*sin(q); w]", "x, y, q", "v, w")
CALLS = [
    call(lt.equilibria, "[v; x - x^3 + u]", "x, v", "u"),
    call(lt.equilibria, "[x*(3 - x - 2*y); y*(2 - x - y)]", "x, y"),
    call(lt.equilibria, "q'' + sin(q) = u", u0="1/2"),
    call(lt.equilibria, "q'' + g*sin(q) = u", x0={"q": "pi/6"}),
    call(lt.equilibria, "[u - sqrt(h); sqrt(h) - v*abs(v)]", "h, v", "u", 2),
    call(lt.equilibria, "y(k+1) = 2 y(k) (1 - y(k))"),
    call(lt.sweep, lt.equilibria, "a - x^2", "x"),
    call(lt.linearize, "y'' + g/l*sin(y) = u/(m l^2)", x0="[pi; 0]"),
    call(lt.linearize, "y'' + y y' + y^3 = u' + u", x0=1, u0=1, h="y^2"),
    call(lt.linearize, "y(k+1) = a y(k) (1 - y(k)) + u(k)", x0="1 - 1/a"),
    call(lt.linearize, *UNICYCLE, x0="[V*t; 0; 0]", u0="[V; 0]"),
    call(lt.from_ode, "m x'' + k x = F", outputs="x', T = k x"),
]
OBSTACLES = [
    call(lt.linearize, "[w; u - sin(q)]", "q, w", "u", "[1; 0]"),
    call(lt.linearize, "u - abs(x)", "x", "u"),
    call(lt.linearize, "y y'' + y' = u"),
    call(lt.linearize, *UNICYCLE, x0="[sin(t); -cos(t); t]", u0="[1; 1]"),
    call(lt.second_order, "[1 1; 1 1]", 0, 0),
]
