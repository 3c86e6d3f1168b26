% What a qualifier asks of an instance I and its partner J.
%
% clingo sees no time and no value. A moment is the rank of a time within its trace, and a value
% is a number that only tells equal ones from unequal ones.
%
% Reads    moment(W,T,J,M)        J starts at moment M; or, if W looks at the past, completes
%          window(W,T,I,From,To)  the moments whose gap from I the qualifiers W allow
%          value(X,T,I,V)         I has the value V for the attribute X
% Derives  in_time/4, same/4, different/4
#defined moment/4.
#defined window/5.
#defined value/4.

% WITHIN and AFTER.
in_time(W,T,I,J) :- window(W,T,I,From,To), moment(W,T,J,M), From <= M, M <= To.

% SAME and DIFFERENT: both instances need a value.
same(X,T,I,J)      :- value(X,T,I,V), value(X,T,J,V).
different(X,T,I,J) :- value(X,T,I,V), value(X,T,J,U), V != U.
