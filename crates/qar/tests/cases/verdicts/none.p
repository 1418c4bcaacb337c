cnf(c, axiom, ~r(X,Y)).
