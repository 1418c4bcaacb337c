fof(born, axiom, ![X]: (person(X) => ?[Y]: (parent(X,Y) & person(Y)))).
fof(older, axiom, ![X]: ~parent(X,X)).
fof(ann, axiom, person(ann)).
fof(has_child, conjecture, ?[X]: parent(X,ann)).
