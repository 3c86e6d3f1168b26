% Every trace of up to N instances, one in each answer set. The trace is called 0.
%
% Reads    bound(N)
%          activity(A)        a label that the log has
%          unnamed(A,G,K)     one that it may have: the Kth, from 0, of a group G that are all alike
%          any_order          widen the search from the orders of logs to all partial orders
% Derives  trace/1, label/3, precedes/3      the inputs of order.lp
%          present(I)         the trace has the instances 1 to I, at least
#defined bound/1.
#defined activity/1.
#defined unnamed/3.
#defined any_order/0.

trace(0).

{ present(1..N) } :- bound(N).
:- present(I), I > 1, not present(I-1).

% Each label that the log has or may have, with a key to sort them by.
sort_key(A,A)     :- activity(A), not unnamed(A,_,_).
sort_key(A,(G,K)) :- unnamed(A,G,K).

{ label(0,I,A) : sort_key(A,_) } = 1 :- present(I).
:- label(0,_,A), not activity(A).

% Labels that are alike come into use one after the other. The log may also have the next one.
{ activity(A) } :- unnamed(A,_,_).
:- unnamed(A,G,K), unnamed(B,G,K-1), label(0,I,A), not seen(I-1,B,1).
:- unnamed(A,G,K), unnamed(B,G,K-1), activity(A), not label(0,_,B).

% Any acyclic graph can be numbered so that its arcs go upwards.
{ precedes(0,I,J) } :- present(I), present(J), I < J.

% In a log, number the instances by their start. What follows I then follows it from some J on.
:- precedes(0,I,J), present(J+1), not precedes(0,I,J+1), not any_order.

% Each variant once: instances that start together are sorted by their end, then by their label.
starts_later(I) :- precedes(0,H,I), not precedes(0,H,I-1).
starts_with_next(I) :- present(I), present(I+1), not starts_later(I+1), not any_order.
ends_before_next(I) :- precedes(0,I,J), not precedes(0,I+1,J).
sorts_after(I,A) :- label(0,I,B), sort_key(A,P), sort_key(B,Q), Q > P.

:- starts_with_next(I), precedes(0,I+1,J), not precedes(0,I,J).
:- starts_with_next(I), not ends_before_next(I), sorts_after(I,A), label(0,I+1,A).

% This follows from the above: the labels' counts add up to no more than the instances. But a
% solver would take exponentially long to see that thirteen labels do not fit twelve instances.
% seen(I,A,K): at least K of the first I instances have label A. The heuristic looks here early.
seen(I,A,1)     :- label(0,I,A).
seen(I,A,K+1)   :- label(0,I,A), seen(I-1,A,K).
seen(I+1,A,K)   :- seen(I,A,K), bound(N), I < N.
:- bound(N), #count{ A,K : seen(N,A,K); I : I = 1..N, not present(I) } > N.
#heuristic seen(N,A,K) : bound(N), sort_key(A,_), K = 1..N. [50,init]
#heuristic seen(N,A,K) : bound(N), sort_key(A,_), K = 1..N. [8,factor]
