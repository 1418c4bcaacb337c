include('zoo.p', [keepers, 'two words', 3]).
include('zoo.p').
cnf(tom, axiom, animal(tom)).
