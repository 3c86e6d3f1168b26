% The query of N leaves that misjudges the fewest cases.
%
% NOT can be pushed down to the leaves, so a query is a tree of AND and OR over literals: leaves and
% their negations. Its nodes 1 to N are the literals, the others are gates, and the last is the root.
%
% Reads    size(N)
%          literal(L)         the lower L, the simpler it is
%          true(L,T)          it holds on the traces T, which no literal tells apart
%          wanted(T,W)        they have W more cases in the target than outside it
%          unwanted(T,W)      or W fewer
% Shows    pick(S,L), feeds(X,G), and(G)
#defined true/2.
#defined wanted/2.
#defined unwanted/2.

slot(1..N)        :- size(N).
gate(N+1..2*N-1)  :- size(N).
root(2*N-1)       :- size(N).
node(1..R)        :- root(R).

% A literal for each slot, and two inputs for each gate. A gate that is no AND is an OR.
{ pick(S,L) : literal(L) } = 1      :- slot(S).
{ feeds(X,G) : gate(G), G > X } = 1 :- node(X), not root(X).
:- gate(G), #count{ X : feeds(X,G) } != 2.
{ and(G) } :- gate(G).

% Few numberings of each tree: among slots and among gates, later nodes feed later gates.
:- feeds(X,G), feeds(X+1,H), H < G, not size(X).

% Two slots that one connective joins are in ascending order.
joined(S) :- feeds(S,G), feeds(S+1,G), slot(S+1).
joined(2) :- size(3), and(4), and(5).
joined(2) :- size(3), not and(4), not and(5).
from(S,L)   :- pick(S,L).
from(S,L-1) :- from(S,L), literal(L-1).
:- joined(S), from(S,L), pick(S+1,L).

% What the query says of each trace.
trace(T)   :- wanted(T,_).
trace(T)   :- unwanted(T,_).
holds(S,T) :- pick(S,L), true(L,T).
some(G,T)  :- feeds(X,G), holds(X,T).
lacks(G,T) :- feeds(X,G), trace(T), not holds(X,T).
holds(G,T) :- some(G,T), not and(G).
holds(G,T) :- some(G,T), not lacks(G,T).

% The fewest errors, and then the simplest literals.
#minimize{ W@2,T : wanted(T,W), root(R), not holds(R,T);
           W@2,T : unwanted(T,W), root(R), holds(R,T);
           0@2;
           L@1,S : pick(S,L) }.

#show pick/2.
#show feeds/2.
#show and/1.
