% The order of a trace, by its definitions (section 3 and Definition 4 of the paper).
%
% Reads    label(T,I,A)       instance I of trace T has label A
%          precedes(T,I,J)    I comes before J; any acyclic graph will do
%          reflexive          an instance is parallel to itself
% Derives  before/3, directly/3, parallel/3      between instances
%          start/2, end/2                        of an instance
%          directly_followed/3, eventually_followed/3, in_parallel/3
%                                                from an instance to a label
#defined label/3.
#defined precedes/3.
#defined reflexive/0.

instance(T,I) :- label(T,I,_).

% The transitive closure.
before(T,I,J) :- precedes(T,I,J).
before(T,I,K) :- precedes(T,I,J), before(T,J,K).

% The transitive reduction: the pairs of the closure with no instance between them.
bridged(T,I,K)  :- precedes(T,I,J), before(T,J,K).
directly(T,I,J) :- before(T,I,J), not bridged(T,I,J).

% Parallel instances: neither comes before the other.
parallel(T,I,J) :- instance(T,I), instance(T,J), I != J, not before(T,I,J), not before(T,J,I).
parallel(T,I,I) :- instance(T,I), reflexive.

% isS and isE.
start(T,I) :- instance(T,I), not before(T,_,I).
end(T,I)   :- instance(T,I), not before(T,I,_).

% isDF, isEF and isP: some instance with label B stands in the relation.
directly_followed(T,I,B)   :- directly(T,I,J), label(T,J,B).
eventually_followed(T,I,B) :- before(T,I,J),   label(T,J,B).
in_parallel(T,I,B)         :- parallel(T,I,J), label(T,J,B).
