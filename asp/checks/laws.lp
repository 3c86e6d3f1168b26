% Laws of the order, and the reduction as the paper prints it.
%
% Reads    what order.lp reads and derives
% Derives  broken(Law)        the trace is a counterexample to the law

% The order is strict and transitive, and contains the given graph.
broken(strict)     :- before(T,I,I).
broken(strict)     :- before(T,I,J), before(T,J,I).
broken(transitive) :- before(T,I,J), before(T,J,K), not before(T,I,K).
broken(transitive) :- precedes(T,I,J), not before(T,I,J).

% The closure of the reduction is the order, and no arc of the reduction can be spared.
path(T,I,J) :- directly(T,I,J).
path(T,I,K) :- directly(T,I,J), path(T,J,K).
broken(closure) :- path(T,I,J), not before(T,I,J).
broken(closure) :- before(T,I,J), not path(T,I,J).
broken(minimal) :- directly(T,I,K), before(T,I,J), before(T,J,K).
broken(minimal) :- directly(T,I,J), not precedes(T,I,J).

broken(directly_eventually) :- directly_followed(T,I,B), not eventually_followed(T,I,B).

% Parallelism is symmetric, and two instances are either ordered or parallel.
broken(symmetric) :- parallel(T,I,J), not parallel(T,J,I).
broken(exclusive) :- instance(T,I), instance(T,J), I < J,
                     #count{ 1 : before(T,I,J); 2 : before(T,J,I); 3 : parallel(T,I,J) } != 1.

% The printed reduction drops a pair only where two of its own arcs join it.
two_arcs(T,I,K)    :- printed_arc(T,I,J), printed_arc(T,J,K).
printed_arc(T,I,J) :- before(T,I,J), not two_arcs(T,I,J).
broken(printed_reduction) :- printed_arc(T,I,J), not directly(T,I,J).
broken(printed_reduction) :- directly(T,I,J), not printed_arc(T,I,J).
