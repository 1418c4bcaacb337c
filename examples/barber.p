fof(barber, axiom, ![B]: (barber(B) => ![X]: (shaves(B, X) => ~shaves(X, X)))).
fof(tidy, axiom, ![X]: (barber(X) => ?[Y]: (barber(Y) & shaves(Y, X)))).
fof(figaro, axiom, barber(figaro)).
fof(goal, conjecture, ~shaves(figaro, figaro)).
