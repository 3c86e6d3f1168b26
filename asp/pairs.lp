% The pairs of order.lp, on levels and on demand: for partners, explanations and graphs.
%
% Reads    span(T,I,F,L), label(T,I,B), horizon(T,I,H), reflexive      as levels.lp does
%          asked(O,T,I,B)     which instances of B stand to I as the operator O says?
% Derives  before/3, directly/3, parallel/3
#defined span/4.
#defined label/3.
#defined horizon/3.
#defined reflexive/0.
#defined asked/4.

% Each rule joins just two predicates. Given more, the grounder may try every J for every I, even
% when nothing is asked.
asking(O,T,I,B,F,L) :- asked(O,T,I,B), span(T,I,F,L).
offered(T,J,B,F,L)  :- label(T,J,B), span(T,J,F,L).

before(T,I,J) :- asking(isEF,T,I,B,_,L), offered(T,J,B,F,_), L < F.

within_horizon(T,I,L+1..H) :- asking(isDF,T,I,_,_,L), horizon(T,I,H).
directly(T,I,J)            :- within_horizon(T,I,F), span(T,J,F,_).

parallel(T,I,J) :- asking(isP,T,I,B,F,L), offered(T,J,B,G,M), I != J, F <= M, G <= L.
parallel(T,I,I) :- asked(isP,T,I,_), reflexive.
