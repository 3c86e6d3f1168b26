% One step of a finite automaton that reads a trace backwards in time, an endpoint at a time.
%
% An instance opens at its completion and closes at its start. So X precedes Y exactly when Y
% closes before X opens. A state is a set of facts; at first there is none but absent/1.
%
% Reads    now(F)             the fact F is part of the state
%          open(A)            the step: an instance with label A opens,
%          close(A,M)         or one closes that opened in the gap after mark M (ages.lp)
%          guess(G)           what the state cannot know of this instance; see guessable/1
%          counter(C,Op)      C counts the instances that satisfy the operator Op,
%          counts(C,A)        and have one of these labels;
%          needs(C,G)         Op must relate them to a label B of each group G,
%          member(C,G,B)      or, for every(B), to each activity that B stands for
%          among(A,B)         B is not a label but a set of them, with A in it
%          cap(C,N)           C stops at N
%          watched(F)         the comparisons of counters that are worth a fact
%          activity(A)        the alphabet
%          optional(A)        the log may lack A
%          lump(A)            A stands for any number of activities
%          reflexive          an instance is parallel to itself
% Derives  next(F)            the next state; fact/1 lists every F
%          stuck              the step contradicts an earlier guess
%          final              a reading may end in this state
#defined counter/2. #defined counts/2. #defined needs/2. #defined member/3. #defined cap/2.
#defined watched/1. #defined optional/1. #defined lump/1.  #defined reflexive/0.

close(A) :- close(A,_).
label(A) :- open(A).
label(A) :- close(A).
among(A,(A; anything)) :- activity(A).
opens(B)  :- open(A),  among(A,B).
closes(B) :- close(A), among(A,B).

% Each operator is judged at one end of an instance.
moment((isC; isE; isEF; isDF), open).
moment((isC; isS; isEP; isDP; isP), close).
judging(Op) :- moment(Op,open),  opens(anything).
judging(Op) :- moment(Op,close), closes(anything).

% The state keeps only what some counter asks: whether Op relates an A to a B.
asks(A,Op,B)          :- counts(C,A), counter(C,Op), member(C,_,(B; every(B))), among(_,B).
asks(A,isEF,anything) :- counts(C,A), counter(C,isE).
asks(A,isEP,anything) :- counts(C,A), counter(C,isS).
asks(Op,B)  :- asks(_,Op,B).
asked(Op,B) :- asks(A,Op,B), label(A), judging(Op).

%% The future has been read, so the state knows it.

% isEF B: some B has closed.
fact(closed(B)) :- asks((isEF; isP),B).
next(closed(B)) :- fact(closed(B)), closes(B).
next(closed(B)) :- now(closed(B)).
related(isEF,B) :- asked(isEF,B), now(closed(B)).

% isDF B: the last B to close is still minimal; nothing has both opened and closed since.
mark(last(B))  :- asks((isDF; isP),B).
moves(last(B)) :- mark(last(B)), closes(B).

fact(minimal(B)) :- asks(isDF,B).
next(minimal(B)) :- asks(isDF,B), closes(B).
next(minimal(B)) :- now(minimal(B)), not younger(last(B)).
related(isDF,B)  :- asked(isDF,B), now(minimal(B)).

% isP B: a B closed while this instance was open, or a B is open still.
related(isP,B) :- asked(isP,B), now(closed(B)), not younger(last(B)).
related(isP,B) :- asked(isP,B), still_open(A), among(A,B).
related(isP,B) :- asked(isP,B), closes(B), reflexive.

%% The past is yet to be read, so it is guessed, and the state holds the reading to its guess.

guessable(related(Op,B)) :- asked(Op,B), Op = (isEP; isDP).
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
mark(promise(B))  :- asks(isDP,B).
moves(promise(B)) :- affirms(isDP,B), not now(promised(B)).

fact(promised(B)) :- asks(isDP,B).
next(promised(B)) :- affirms(isDP,B).
next(promised(B)) :- now(promised(B)), not opens(B).
stuck :- now(promised(B)), younger(promise(B)).

% Otherwise no B may open until something has. Of several such denials, the last asks the most.
mark(denial(B))  :- asks(isDP,B).
moves(denial(B)) :- denies(isDP,B).

fact(denied(B)) :- asks(isDP,B).
next(denied(B)) :- denies(isDP,B).
next(denied(B)) :- now(denied(B)), not younger(denial(B)).
stuck :- now(denied(B)), opens(B).

final :- not now(open(_,_,_)), not now(owed(_)), not now(promised(_)).

%% The log's other activities, for the sake of ~ALL.

fact(absent(A)) :- optional(A).
next(absent(A)) :- now(absent(A)).
stuck :- now(absent(A)), open(A).

% Being related to a lump does not tell whether it is to all of its activities.
guessable(all(Op,B)) :- related(Op,B), lump(B).
related(Op,every(B)) :- guess(all(Op,B)).
related(Op,every(B)) :- related(Op,B), optional(B), not lump(B).
related(Op,every(B)) :- asked(Op,B), now(absent(B)).
stuck :- guess(all(isDF,B)), asked(isEF,B), not guess(all(isEF,B)).
stuck :- guess(all(isDP,B)), asked(isEP,B), not guess(all(isEP,B)).

%% Counting.

met(C,G) :- counter(C,Op), member(C,G,B), related(Op,B).
unmet(C) :- needs(C,G), not met(C,G).
unmet(C) :- counter(C,isE), related(isEF,anything).
unmet(C) :- counter(C,isS), related(isEP,anything).

meets(C) :- counter(C,Op), judging(Op), counts(C,A), label(A), not unmet(C).
fails(C) :- counter(C,Op), judging(Op), not meets(C).

% tally(C,N): C has counted N or more. isC is judged at both ends, and counted at the first.
adds(C) :- meets(C), not counter(C,isC).
adds(C) :- meets(C), opens(anything).
fact(tally(C,1..N)) :- cap(C,N).
next(tally(C,N))    :- now(tally(C,N)).
next(tally(C,1))    :- adds(C), fact(tally(C,1)).
next(tally(C,N+1))  :- adds(C), fact(tally(C,N+1)), now(tally(C,N)).

% Counters that are judged at the same end can be compared: some instance was counted by C but not
% by D; by C but by neither D nor E; by both C and D.
at(C,End) :- counter(C,Op), moment(Op,End).
fact(beyond(C,D))   :- watched(beyond(C,D)),   at(C,End), at(D,End).
fact(beyond(C,D,E)) :- watched(beyond(C,D,E)), at(C,End), at(D,End), at(E,End).
fact(both(C,D))     :- watched(both(C,D)),     at(C,End), at(D,End).
next(beyond(C,D))   :- fact(beyond(C,D)),   meets(C), fails(D).
next(beyond(C,D,E)) :- fact(beyond(C,D,E)), meets(C), fails(D), fails(E).
next(both(C,D))     :- fact(both(C,D)),     meets(C), meets(D).
next(F)             :- watched(F), now(F).
