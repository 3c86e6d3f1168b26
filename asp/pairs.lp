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

before(T,I,J) :- asked(isEF,T,I,B), label(T,J,B), span(T,I,_,L), span(T,J,F,_), L < F.

% The levels get a rule of their own. In one rule, the grounder would try every J for every I.
within_horizon(T,I,L+1..H) :- asked(isDF,T,I,_), span(T,I,_,L), horizon(T,I,H).
directly(T,I,J)            :- within_horizon(T,I,F), span(T,J,F,_).

parallel(T,I,J) :- asked(isP,T,I,B), label(T,J,B), I != J,
                   span(T,I,F,L), span(T,J,G,M), F <= M, G <= L.
parallel(T,I,I) :- asked(isP,T,I,_), reflexive.
