% Why an instance J is a partner of I, or what keeps it from being one.
%
% The past is the same on a trace read backwards.
%
% Reads    pair(T,I,J)                       the two instances, which may be one and the same
%          operator(O), wants(X,Equality)    the leaf, and its SAME or DIFFERENT
%          picked(T,J)                       J meets the condition of the right side
%          derived(T)                        for the operator `own`, a user's rules give the pair
%          before/3, directly/3, parallel/3  from pairs.lp
%          same/4, different/4               from qualifiers.lp, with its window/5 and moment/4
% Derives  stands(T,S)    J is next after I, later, parallel, earlier, or I itself
%          fault(T,F)     the order, the condition, too early, too late, or the values of X
%          partner(T)
#defined wants/2.
#defined picked/2.
#defined derived/1.

asked((isDF;isEF;isP),T,I,any) :- pair(T,I,_).
label(T,J,any)                 :- pair(T,_,J).

stands(T,next)     :- pair(T,I,J), directly(T,I,J).
stands(T,later)    :- pair(T,I,J), before(T,I,J), not directly(T,I,J).
stands(T,parallel) :- pair(T,I,J), I != J, parallel(T,I,J).
stands(T,earlier)  :- pair(T,I,J), I != J, not parallel(T,I,J), not before(T,I,J).
stands(T,itself)   :- pair(T,I,I).

fault(T,order) :- pair(T,I,J), operator(isDF), not directly(T,I,J).
fault(T,order) :- pair(T,I,J), operator(isEF), not before(T,I,J).
fault(T,order) :- pair(T,I,J), operator(isP),  not parallel(T,I,J).
fault(T,order) :- pair(T,_,_), operator(own),  not derived(T).

fault(T,condition) :- pair(T,_,J), not picked(T,J).

% Only ordered instances have a gap.
fault(T,early) :- before(T,I,J), window(W,T,I,From,_), moment(W,T,J,M), M < From.
fault(T,late)  :- before(T,I,J), window(W,T,I,_,To),   moment(W,T,J,M), M > To.

fault(T,X) :- pair(T,I,J), wants(X,same),      not same(X,T,I,J).
fault(T,X) :- pair(T,I,J), wants(X,different), not different(X,T,I,J).

partner(T) :- pair(T,_,_), not fault(T,_).
