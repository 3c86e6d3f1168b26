% Any state of the automaton with any step from it, and what an invariant must do to be a proof.
%
% Reads    what automaton.lp, ages.lp and counts.lp derive
%          sought             the counts refute the claim
%          outside(T)         the state T, now or next, is outside the invariant
% Derives  their inputs: now/1, open/1, close/2, guess/1, reaches/2
%          is(T,F)            F is true of the state T; an invariant speaks of these
%          flaw(Why)          the invariant is no proof
#defined sought/0.

{ now(F) : fact(F) }.
{ open(A) : activity(A); close(A,M) : activity(A), kept(M) } 1.
{ guess(G) } :- guessable(G).
{ reaches(C,K) } :- threshold(C,K).
:- stuck.

beyond(C,D) :- now(beyond(C,D)).
absent(A)   :- now(absent(A)).

started :- now(F), F != absent(A) : optional(A).
refuted :- final, sought, not absurd.

flaw(misses_the_start)  :- outside(now), not started.
flaw(is_not_inductive)  :- not outside(now), outside(next).
flaw(allows_refutation) :- not outside(now), refuted.
flaw(unlisted_fact)     :- next(F), not fact(F).

state(now; next).
is(now,F)  :- now(F).
is(next,F) :- next(F).

% Abbreviations, which keep invariants short: an A is open; one that is older, or younger, than M.
behind(T,M,N) :- state(T), kept(M), kept(N), M < N, not is(T,swapped(M,N)).
behind(T,N,M) :- is(T,swapped(M,N)).
is(T,open(A))      :- is(T,open(A,_,1)).
is(T,older(A,M))   :- is(T,open(A,H,1)), behind(T,H,M), M != origin.
is(T,younger(A,M)) :- is(T,open(A,H,1)), behind(T,M,H), M != origin.
is(T,younger(A,M)) :- is(T,open(A,M,1)), M != origin.

% Part of every invariant: counts have no holes, and the marks are in some order.
outside(T) :- is(T,tally(C,N)), N > 1, not is(T,tally(C,N-1)).
outside(T) :- is(T,open(A,M,N)), N > 1, not is(T,open(A,M,N-1)).
outside(T) :- behind(T,L,M), behind(T,M,N), behind(T,N,L), L < M, L < N.
