fof(c, conjecture, ?[X,Y]: (r(a,X) & r(X,Y))).
