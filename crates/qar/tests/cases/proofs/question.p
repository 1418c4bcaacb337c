fof(fact, axiom, p(a)). fof(who, question, ?[X]: p(X)).
