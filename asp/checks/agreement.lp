% The level encoding beside the definitional one, on a trace that generate.lp has made.
%
% Reads    what generate.lp and order.lp derive
%          what levels.lp and pairs.lp derive, each name with level_ in front
% Derives  the inputs of levels.lp, horizon.lp and pairs.lp
%          broken(Relation)   the two encodings disagree on it

% A new level begins with each instance that starts later than the one before it.
first(1,0)     :- present(1).
first(I+1,F)   :- first(I,F), present(I+1), not starts_later(I+1).
first(I+1,F+1) :- first(I,F), starts_later(I+1).
level(0,F)     :- first(_,F).

% An instance lasts until the level below its first successor, or else to the top.
last(I,F-1) :- precedes(0,I,J), not precedes(0,I,J-1), first(J,F).
last(I,V)   :- present(I), not precedes(0,I,_), level(0,V), not level(0,V+1).

span(0,I,F,L) :- first(I,F), last(I,L), F <= L.
target(B)     :- activity(B).
asked((isDF;isEF;isP),0,I,B) :- present(I), activity(B).

defined(start,I)      :- start(0,I).
defined(end,I)        :- end(0,I).
defined(isDF,(I,B))   :- directly_followed(0,I,B).
defined(isEF,(I,B))   :- eventually_followed(0,I,B).
defined(isP,(I,B))    :- in_parallel(0,I,B).
defined(pairs,(before,I,J))   :- before(0,I,J).
defined(pairs,(directly,I,J)) :- directly(0,I,J).
defined(pairs,(parallel,I,J)) :- parallel(0,I,J).

levelled(start,I)     :- level_start(0,I).
levelled(end,I)       :- level_end(0,I).
levelled(isDF,(I,B))  :- level_directly_followed(0,I,B).
levelled(isEF,(I,B))  :- level_eventually_followed(0,I,B).
levelled(isP,(I,B))   :- level_in_parallel(0,I,B).
levelled(pairs,(before,I,J))   :- level_before(0,I,J).
levelled(pairs,(directly,I,J)) :- level_directly(0,I,J).
levelled(pairs,(parallel,I,J)) :- level_parallel(0,I,J).

broken(R) :- defined(R,X), not levelled(R,X).
broken(R) :- levelled(R,X), not defined(R,X).
