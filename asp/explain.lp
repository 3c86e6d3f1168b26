% Why each leaf of a query holds on a trace, or does not.
%
% Reads    holds/2, met/3, satisfies/3       from the compiled query
%          before/3, directly/3, parallel/3  from pairs.lp
%          operator(N,O), left(N,A), right(N,B)      the parts of leaf N
% Shows    value(N)           node N holds
%          tally(N,A,C,All)   of all the instances of A, C satisfy the operator of leaf N
%          enough(N,A)        which is what the leaf asks, for one label A of a set
%          satisfying(N,I), breaking(N,I)
%          partner(N,I,J)     J has a label of the right side, and stands to I as the leaf says
#defined met/3.
#defined right/2.

subject(N,T,I) :- left(N,A), label(T,I,A).
asked(O,T,I,B) :- operator(N,O), subject(N,T,I), right(N,B).

related(isDF,T,I,J) :- directly(T,I,J).
related(isEF,T,I,J) :- before(T,I,J).
related(isP,T,I,J)  :- parallel(T,I,J).

#show.
#show value(N)        : holds(N,_).
#show enough(N,A)     : met(N,_,A).
#show satisfying(N,I) : satisfies(N,_,I).
#show breaking(N,I)   : subject(N,T,I), not satisfies(N,T,I).
#show partner(N,I,J)  : operator(N,O), subject(N,T,I), related(O,T,I,J), label(T,J,B), right(N,B).
#show tally(N,A,C,All) : left(N,A), trace(T),
                         C   = #count{ I : label(T,I,A), satisfies(N,T,I) },
                         All = #count{ I : label(T,I,A) }.
