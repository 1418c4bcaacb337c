fof(born, axiom, ![X]: (qar_person(X) => ?[Y]: (parent(X,Y) & qar_person(Y)))).
fof(all, axiom, ![X]: (qar_person(X) | X = zeus)).
fof(q, question, ?[X]: (mortal(X) & ?[Y]: parent(X,Y))).
fof(m, axiom, mortal('Ann Lee')).
