% A comparison of two instances: J comes after I, and takes more than twice as long.
%
%   poql query examples/loans.csv --asp examples/slower.lp "'DC' @slower 'DC' >= 1"

takes(T,I,C-S) :- time(T,I,S,C).
slower(T,I,J)  :- before(T,I,J), takes(T,I,D), takes(T,J,E), E > 2*D.
