% Values for the trace of generate.lp. A value is known only by the way in which it meets the tests.
%
% Reads    of_instances(X), of_case(X)    X is a column of the log
%          way(X,W)             W is a way; `missing` is that of no value
%          gives(X,W,C,S)       it passes the test C, which is about S: an `instance` or the `case`
%          paired(P,X)          SAME P or DIFFERENT P reads the column
%          only(X,W,N)          the way has just N different values, as that of x = 5 has one
% Derives  has_way(X,H,W)       for each instance H, or for the `case`
%          equal(X,I,J)         I < J have one and the same value
%          meets/3, same/4, different/4      which the queries' rules read
#defined of_instances/1.
#defined of_case/1.
#defined gives/4.
#defined paired/2.
#defined only/3.

{ has_way(X,I,W)    : way(X,W) } = 1 :- of_instances(X), present(I).
{ has_way(X,case,W) : way(X,W) } = 1 :- of_case(X).
has_way(X,I,W) :- has_way(X,case,W), present(I).

meets(C,0,I)    :- gives(X,W,C,instance), has_way(X,I,W), present(I).
meets(C,0,case) :- gives(X,W,C,case), has_way(X,case,W).

% Equality is an equivalence among the instances that have a value, and it keeps to one way.
valued(X,I) :- paired(_,X), present(I), not has_way(X,I,missing).
{ equal(X,I,J) } :- valued(X,I), valued(X,J), I < J.
:- valued(X,I), valued(X,J), I < J, of_case(X), not equal(X,I,J).
:- equal(X,I,J), equal(X,J,K), not equal(X,I,K).
:- equal(X,I,J), equal(X,I,K), J < K, not equal(X,J,K).
:- equal(X,I,K), equal(X,J,K), I < J, not equal(X,I,J).
:- equal(X,I,J), has_way(X,I,W), not has_way(X,J,W).
:- only(X,W,N), #count{ J : valued(X,J), has_way(X,J,W), not equal(X,_,J) } > N.

same(P,0,I,I)      :- paired(P,X), valued(X,I).
same(P,0,I,J)      :- paired(P,X), equal(X,I,J).
same(P,0,J,I)      :- paired(P,X), equal(X,I,J).
different(P,0,I,J) :- paired(P,X), valued(X,I), valued(X,J), not same(P,0,I,J).

#show has_way/3.
#show equal/3.
