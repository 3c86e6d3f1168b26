% A scope on levels: the instances that it keeps, on levels of their own (see scope.lp).
%
% Reads    kept(T,I)                                     instance I lies in the scope
%          outer_label/3, outer_span/4, outer_level/2    the trace around the scope
% Derives  label/3, span/4, level/2                      the inputs of levels.lp

label(T,I,A) :- kept(T,I), outer_label(T,I,A).

kept_span(T,I,F,L) :- kept(T,I), outer_span(T,I,F,L).
begins(T,F)        :- kept_span(T,_,F,_).

% A new level opens at the first start, and at each start that comes after an end.
ended(T,0)   :- outer_level(T,0).
ended(T,L+1) :- kept_span(T,_,_,L).
ended(T,V+1) :- ended(T,V), outer_level(T,V), not begins(T,V).
opens(T,V)   :- begins(T,V), ended(T,V).

% The outer level V lies on the scope's level N.
rank(T,-1,-1)   :- outer_level(T,0).
rank(T,V+1,N+1) :- rank(T,V,N), opens(T,V+1).
rank(T,V+1,N)   :- rank(T,V,N), outer_level(T,V+1), not opens(T,V+1).

level(T,N)    :- opens(T,V), rank(T,V,N).
span(T,I,M,N) :- kept_span(T,I,F,L), rank(T,F,M), rank(T,L,N).
