% Most of what `fof` and `cnf` can say.
/* A block
   comment. */
fof(keepers, axiom, ![X]: (animal(X) => ?[Y]: (keeps(Y,X) & keeper(Y))), file('zoo.p', keepers), [status(thm), 1.5]).
fof('two words', hypothesis, ![X,Y]: (keeps(X,Y) => (day(X) <~> night(X)))).
fof(3, definition, ![X]: ((big(X) <=> ~small(X)) <= animal(X))).
fof(rare, lemma-minor, (open ~| wet) | (cold ~& $true) | $false).
cnf(food, axiom, (~animal(X) | eats(X,food(X)) | X = 'O\'Hare' | X != rex)).
cnf(rex, negated_conjecture, animal(rex)).
fof(age, axiom, age(rex, -12, 2/4, 1.50E1, "a \"dog\"", $$literal(chien,'@fr'))).
fof(alias, axiom, rex = 'Rex').
fof(who, question, ?[X]: keeper(X)).
fof(goal, conjecture, ?[X]: (day(X) | night(X))).
