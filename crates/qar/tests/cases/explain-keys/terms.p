fof(same, axiom, a = b).
fof(known, axiom, p(f(a))).
fof(value, axiom, ![X]: (p(X) => g(X) = c)).
fof(goal, conjecture, g(f(b)) = c).
