% The fewest rules that rule out every trace found so far.
%
% Reads    breaks(T,R)     trace T breaks rule R
%          tried(S,R)      nothing could be decided of the set S, to which R belongs
%          rule(R)
% Shows    the rules to try next
#defined breaks/2.
#defined tried/2.

{ chosen(R) : rule(R) }.

% Each trace must break one of them.
excluded(T) :- breaks(T,R), chosen(R).
:- breaks(T,_), not excluded(T).

% A set that has been tried needs another rule.
grown(S) :- tried(S,_), chosen(R), not tried(S,R).
:- tried(S,_), not grown(S).

#minimize{ 1,R : chosen(R) }.
#show.
#show R : chosen(R).
