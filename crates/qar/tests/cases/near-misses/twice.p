fof(a, axiom, p(a)).
fof(g, conjecture, p(a)).
fof(g, conjecture, p(b)).
