fof(a, axiom, ![X]: (p(X) => ?[Y]: (r(X,Y) & p(Y)))). fof(b, axiom, p(a)).
