fof(a, axiom, p(a) & ).
