fof(c, conjecture, ?[X]: r(X,X)).
