% The relations of order.lp for traces that come from timestamps, without pairs of instances.
%
% Levels are ranks of time: I precedes J exactly when I's last level is below J's first.
% Two sweeps over the levels tell where the next B starts and how far the earlier ones reach.
% So grounding grows with the length of a trace, not with its square.
%
% Reads    span(T,I,F,L)      instance I of trace T runs from level F to level L
%          label(T,I,B)       it has label B
%          level(T,V)         the levels of T, from 0 up
%          horizon(T,I,H)     the last level at which a direct successor of I starts (horizon.lp)
%          target(B)          some leaf has B on its right
%          reflexive          an instance is parallel to itself
% Derives  start/2, end/2, directly_followed/3, eventually_followed/3, in_parallel/3
#defined span/4.
#defined label/3.
#defined level/2.
#defined horizon/3.
#defined target/1.
#defined reflexive/0.

% isS and isE: at every level, some instance starts and some instance ends.
start(T,I) :- span(T,I,F,_), not level(T,F-1).
end(T,I)   :- span(T,I,_,L), not level(T,L+1).

runs(T,B,F,L,J) :- target(B), label(T,J,B), span(T,J,F,L).
starts(T,B,F)   :- runs(T,B,F,_,_).

% Downwards: from level V on, the first B starts at W.
next(T,B,V,V)   :- starts(T,B,V).
next(T,B,V-1,W) :- next(T,B,V,W), V > 0, not starts(T,B,V-1).

% Upwards: of the Bs that start below level V, the last ends at E.
reach(T,B,0,-1)  :- starts(T,B,_).
reach(T,B,V+1,E) :- reach(T,B,V,D), level(T,V), E = #max{ L : L = D; L : runs(T,B,V,L,_) }.

% isEF: some B starts after I has ended. isDF: it does so within I's horizon.
eventually_followed(T,I,B) :- span(T,I,_,L), next(T,B,L+1,_).
directly_followed(T,I,B)   :- span(T,I,_,L), next(T,B,L+1,W), horizon(T,I,H), W <= H.

% isP: some B is still running when I starts, or starts while I runs, or starts together with it.
in_parallel(T,I,B) :- span(T,I,F,_), reach(T,B,F,E), E >= F.
in_parallel(T,I,B) :- span(T,I,F,L), next(T,B,F+1,W), W <= L.
in_parallel(T,I,B) :- span(T,I,F,_), starts(T,B,F), not label(T,I,B).

% If I is itself a B, then that last one is a second instance, unless I counts.
several(T,B,F)     :- starts(T,B,F), #count{ J : runs(T,B,F,_,J) } > 1.
in_parallel(T,I,B) :- span(T,I,F,_), several(T,B,F).
in_parallel(T,I,B) :- label(T,I,B), target(B), reflexive.
