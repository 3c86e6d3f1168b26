% The transitive reduction, on levels.
%
% J directly follows I when it starts after I has ended, and no later than the earliest end
% among I's successors: any later, and that successor would lie between them.
%
% Reads    span(T,I,F,L)      instance I of trace T runs from level F to level L
%          level(T,V)         the levels of T, from 0 up; an instance starts at each
% Derives  earliest(T,V,H)    of the instances that start at V or later, the first ends at H
%          horizon(T,I,H)     of the successors of I, the first ends at H
#defined span/4.
#defined level/2.

% The earliest end among the instances that start at V itself.
shortest(T,V,H) :- level(T,V), H = #min{ L : span(T,_,V,L) }, H < #sup.

% Carry it down from the top level.
earliest(T,V,H)   :- shortest(T,V,H), not level(T,V+1).
earliest(T,V-1,H) :- earliest(T,V,H), shortest(T,V-1,L), H <= L.
earliest(T,V-1,L) :- earliest(T,V,H), shortest(T,V-1,L), H > L.

horizon(T,I,H) :- span(T,I,_,L), earliest(T,L+1,H).
