include('men.ax').
include('Axioms/mortal.ax').
fof(goal, conjecture, mortal(socrates)).
