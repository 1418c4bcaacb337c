cnf(step, axiom, ~p(X) | p(next(X))).
cnf(stop, axiom, ~p(X) | ~q(X)).
cnf(back, axiom, ~r(X) | q(next(X))).
