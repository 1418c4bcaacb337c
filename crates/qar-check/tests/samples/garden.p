fof(roots, axiom, ![X]: (plant(X) => ?[Y]: (grows_in(X,Y) & bed(Y)))).
fof(one_bed, axiom, ![X,Y,Z]: ((grows_in(X,Y) & grows_in(X,Z)) => Y = Z)).
fof(kinds, axiom, ![X]: (plant(X) <=> ~bed(X))).
fof(seeds, axiom, ![X]: (plant(X) => plant(parent(X)))).
fof(mint, axiom, plant(mint) & plant('Sweet "pea"') & mint = mentha & sunny).
fof(together, conjecture, ?[Y]: (grows_in(mint,Y) & grows_in('Sweet "pea"',Y))).
