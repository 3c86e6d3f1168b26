% One step of a finite automaton that reads a trace backwards in time, an endpoint at a time.
%
% An instance opens at its completion and closes at its start. So X precedes Y exactly when Y
% closes before X opens. A state is a set of facts; at first there is none but absent/1.
%
% A label here is an activity together with the tests that the instance passes. So a selector is a
% set of labels, and so is a scope S, which the operators isS(S), isE(S), isDF(S) and isDP(S) carry.
%
% Reads    now(F)             the fact F is part of the state
%          open(A)            the step: an instance with label A opens,
%          close(A,M)         or one closes that opened in the gap after mark M (ages.lp)
%          guess(G)           what the state cannot know of this instance; see guessable/1
%          counter(C,Op)      C counts the instances that satisfy the operator Op,
%          counts(C,A)        and have one of these labels;
%          needs(C,G)         Op must relate them to a label B of each group G,
%          member(C,G,B)      unless it has absent(A), and the log lacks A; see also partners.lp
%          always(C)          all instances with those labels satisfy it: they pass a nested test
%          never(C)           none does
%          among(A,B)         B is not a label but a set of them, with A in it
%          scope(S)           a set that an operator carries
%          cap(C,N)           C stops at N
%          watched(F)         the comparisons of counters that are worth a fact
%          in(D,Ds)           Ds is a family of counters, with D in it
%          activity(A)        the alphabet
%          optional(B)        the log may lack the activity whose labels are B
%          reflexive          an instance is parallel to itself
% Derives  next(F)            the next state; fact/1 lists every F
%          stuck              the step contradicts an earlier guess
%          final              a reading may end in this state
#defined counter/2. #defined counts/2. #defined needs/2. #defined member/3. #defined cap/2.
#defined always/1.  #defined never/1.  #defined scope/1. #defined watched/1. #defined in/2.
#defined optional/1. #defined reflexive/0.

close(A) :- close(A,_).
label(A) :- open(A).
label(A) :- close(A).
among(A,(A; anything)) :- activity(A).
opens(B)  :- open(A),  among(A,B).
closes(B) :- close(A), among(A,B).

% Each operator is judged at one end of an instance.
moment((isC; isEF), open).        moment((isE(S); isDF(S)), open)  :- scope(S).
moment((isC; isEP; isP), close).  moment((isS(S); isDP(S)), close) :- scope(S).
judging(Op) :- moment(Op,open),  opens(anything).
judging(Op) :- moment(Op,close), closes(anything).

% The state keeps only what some counter asks: whether Op relates an A to a B.
asks(A,Op,B)   :- counts(C,A), counter(C,Op), member(C,_,(B; such(B,_))), among(_,B).
asks(A,isEF,S) :- counts(C,A), counter(C,isE(S)).
asks(A,isEP,S) :- counts(C,A), counter(C,isS(S)).
asks(Op,B)  :- asks(_,Op,B).
asked(Op,B) :- asks(A,Op,B), label(A), judging(Op).

%% The future has been read, so the state knows it.

% isEF B: some B has closed.
fact(closed(B)) :- asks((isEF; isP),B).
next(closed(B)) :- fact(closed(B)), closes(B).
next(closed(B)) :- now(closed(B)).
related(isEF,B) :- asked(isEF,B), now(closed(B)).

% Something of the scope S has both opened and closed since mark M, and this step closes it.
spent(M,S) :- younger(M), closes(S), scope(S).

% isDF B: the last B to close is still minimal; nothing has both opened and closed since.
mark(last(B))  :- asks((isDF(_); isP),B).
moves(last(B)) :- mark(last(B)), closes(B).

fact(minimal(B,S)) :- asks(isDF(S),B).
next(minimal(B,S)) :- asks(isDF(S),B), closes(B).
next(minimal(B,S)) :- now(minimal(B,S)), not spent(last(B),S).
related(isDF(S),B) :- asked(isDF(S),B), now(minimal(B,S)).

% isP B: a B closed while this instance was open, or a B is open still.
related(isP,B) :- asked(isP,B), now(closed(B)), not younger(last(B)).
related(isP,B) :- asked(isP,B), still_open(A), among(A,B).
related(isP,B) :- asked(isP,B), closes(B), reflexive.

%% The past is yet to be read, so it is guessed, and the state holds the reading to its guess.

guessable(related(isEP,B))    :- asked(isEP,B).
guessable(related(isDP(S),B)) :- asked(isDP(S),B).
affirms(Op,B) :- guess(related(Op,B)).
related(Op,B) :- affirms(Op,B).
denies(Op,B)  :- guessable(related(Op,B)), not guess(related(Op,B)).

% isEP B: then a B is owed, and otherwise none may open any more.
fact((owed(B); barred(B))) :- asks(isEP,B).
next(owed(B))   :- affirms(isEP,B).
next(owed(B))   :- now(owed(B)), not opens(B).
next(barred(B)) :- denies(isEP,B).
next(barred(B)) :- now(barred(B)).
stuck :- now(barred(B)), opens(B).

% isDP B: then a B must open before anything has both opened and closed. Of several such
% promises, the first asks the most.
mark(promise(B,S))  :- asks(isDP(S),B).
moves(promise(B,S)) :- affirms(isDP(S),B), not now(promised(B,S)).

fact(promised(B,S)) :- asks(isDP(S),B).
next(promised(B,S)) :- affirms(isDP(S),B).
next(promised(B,S)) :- now(promised(B,S)), not opens(B).
stuck :- now(promised(B,S)), spent(promise(B,S),S).

% Otherwise no B may open until something has. Of several such denials, the last asks the most.
mark(denial(B,S))  :- asks(isDP(S),B).
moves(denial(B,S)) :- denies(isDP(S),B).

fact(denied(B,S)) :- asks(isDP(S),B).
next(denied(B,S)) :- denies(isDP(S),B).
next(denied(B,S)) :- now(denied(B,S)), not spent(denial(B,S),S).
stuck :- now(denied(B,_)), opens(B).

%% A pair with nothing between is seen from both its ends. The marks imply that, but proofs are far
%% shorter if the state says so itself.

% Some A is asked whether a B comes directly after it, and some B whether an A comes before.
mutual(A,B,S) :- asks(L,isDF(S),B), among(L,A), asks(M,isDP(S),A), among(M,B).

% If an A is directly followed by a B, then a B has closed that did not deny it.
fact(conceded(A,B,S)) :- mutual(A,B,S).
next(conceded(A,B,S)) :- mutual(A,B,S), closes(B), not denies(isDP(S),A).
next(conceded(A,B,S)) :- now(conceded(A,B,S)).
stuck :- mutual(A,B,S), opens(A), related(isDF(S),B), not now(conceded(A,B,S)).

% If a B is directly preceded by an A, then an A will open that does not deny it.
denies(isDF(S),B) :- asked(isDF(S),B), not related(isDF(S),B).
fact(awaited(A,B,S)) :- mutual(A,B,S).
next(awaited(A,B,S)) :- mutual(A,B,S), closes(B), affirms(isDP(S),A).
next(awaited(A,B,S)) :- now(awaited(A,B,S)), not opens(A).
next(awaited(A,B,S)) :- now(awaited(A,B,S)), denies(isDF(S),B).

final :- not now(open(_,_,_)), not now(owed(_)), not now(promised(_,_)), not now(awaited(_,_,_)).

%% The log's other activities, for the sake of ~ALL.

fact(absent(B)) :- optional(B).
next(absent(B)) :- now(absent(B)).
stuck :- now(absent(B)), opens(B).

%% Counting.

met(C,G) :- counter(C,Op), member(C,G,B), related(Op,B).
met(C,G) :- member(C,G,absent(B)), now(absent(B)).
unmet(C) :- needs(C,G), not met(C,G).
unmet(C) :- counter(C,isE(S)), related(isEF,S).
unmet(C) :- counter(C,isS(S)), related(isEP,S).

meets(C) :- counter(C,Op), judging(Op), counts(C,A), label(A), not unmet(C).
fails(C) :- counter(C,Op), judging(Op), not meets(C).

% A label that says whether its instances pass a nested test must be right about it.
stuck :- always(C), counts(C,A), label(A), fails(C).
stuck :- never(C), meets(C).

% tally(C,N): C has counted N or more. isC is judged at both ends, and counted at the first.
adds(C) :- meets(C), not counter(C,isC).
adds(C) :- meets(C), opens(anything).
fact(tally(C,1..N)) :- cap(C,N).
next(tally(C,N))    :- now(tally(C,N)).
next(tally(C,1))    :- adds(C), fact(tally(C,1)).
next(tally(C,N+1))  :- adds(C), fact(tally(C,N+1)), now(tally(C,N)).

% Counters that are judged at the same end can be compared: some instance was counted by C but not
% by D, or by none of a family of them; some by both C and D.
at(C,End) :- counter(C,Op), moment(Op,End).
in(D,D)   :- counter(D,_).
fact(beyond(C,Ds)) :- watched(beyond(C,Ds)), at(C,End), at(D,End) : in(D,Ds).
fact(both(C,D))    :- watched(both(C,D)), at(C,End), at(D,End).
next(beyond(C,Ds)) :- fact(beyond(C,Ds)), meets(C), fails(D) : in(D,Ds).
next(both(C,D))    :- fact(both(C,D)), meets(C), meets(D).
next(F)            :- watched(F), now(F).
