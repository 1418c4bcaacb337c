fof(who, question, ?[X]: p(X)).
