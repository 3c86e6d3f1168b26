% The automaton beside the definitions: what each fact of a state means, and that a step keeps it so.
%
% Takes a trace of generate.lp, any order in which it can be read, and any step of that reading.
% The automaton is put in the state that the definitions give, and makes the true guesses.
%
% Reads    what generate.lp, order.lp and twins.lp (with no twins) derive
%          what automaton.lp, ages.lp, partners.lp and counts.lp derive
% Derives  the inputs of the automaton
%          broken(relation)   it judges an instance otherwise than the definitions do
%          broken(run)        it is stuck, goes to another state, or does not accept the counts

%% A reading: J closes before I opens exactly when I precedes J.

endpoint(open(I); close(I)) :- present(I).
{ sooner(E,F) } :- endpoint(E), endpoint(F), E < F.
sooner(F,E) :- endpoint(E), endpoint(F), E < F, not sooner(E,F).
:- sooner(E,F), sooner(F,G), sooner(G,E), E < F, E < G.
:- sooner(close(I),open(I)).
:- sooner(close(J),open(I)), not before(0,I,J).
:- before(0,I,J), not sooner(close(J),open(I)).

{ this(E) : endpoint(E) } 1.
ended :- not this(_).
done(now,E)  :- sooner(E,F), this(F).
done(now,E)  :- endpoint(E), ended.
done(next,E) :- done(now,E).
done(next,E) :- this(E).

%% The meaning of each fact in the state T.

yes(I,Op,B) :- label(0,I,A), asks(A,Op,B), related(I,Op,B).
no(I,Op,B)  :- label(0,I,A), asks(A,Op,B), not related(I,Op,B).

% Of the predecessors of I, a B has opened; one in the scope S has closed.
found(T,I,B)  :- done(T,open(J)), before(0,J,I), has(J,B).
passed(T,I,S) :- done(T,close(J)), before(0,J,I), has(J,S), scope(S).

means(T,closed(B))     :- done(T,close(I)), has(I,B).
means(T,minimal(B,S))  :- done(T,close(I)), has(I,B), scope(S), not passed(T,I,S).
means(T,owed(B))       :- done(T,close(I)), yes(I,isEP,B), not found(T,I,B).
means(T,barred(B))     :- done(T,close(I)), no(I,isEP,B).
means(T,promised(B,S)) :- done(T,close(I)), yes(I,isDP(S),B), not found(T,I,B).
means(T,denied(B,S))   :- done(T,close(I)), no(I,isDP(S),B), not passed(T,I,S).
means((now; next),absent(B)) :- absent(B).

willing(I,Op,B) :- present(I), asks(Op,B), not no(I,Op,B).
answered(T,J,A,B,S) :- mutual(A,B,S), done(T,open(I)), has(I,A), willing(I,isDF(S),B),
                       sooner(close(J),open(I)).
means(T,conceded(A,B,S)) :- mutual(A,B,S), done(T,close(J)), has(J,B), willing(J,isDP(S),A).
means(T,awaited(A,B,S))  :- mutual(A,B,S), done(T,close(J)), has(J,B), yes(J,isDP(S),A),
                            not answered(T,J,A,B,S).

% Where each mark has been put. A promise moves its mark only if none is outstanding.
put(last(B),close(I))      :- has(I,B).
put(denial(B,S),close(I))  :- no(I,isDP(S),B).
put(promise(B,S),close(I)) :- yes(I,isDP(S),B), not outstanding(I,B,S).
outstanding(I,B,S) :- yes(H,isDP(S),B), sooner(close(H),close(I)), present(I),
                      not sooner(open(J),close(I)) : before(0,J,H), has(J,B).

% since(T,M,E): mark M was put at the endpoint E or later.
since(T,M,E) :- put(M,E), done(T,E).
since(T,M,E) :- put(M,F), done(T,F), sooner(E,F).
means(T,swapped(M,N)) :- put(M,E), done(T,E), kept(N), not since(T,N,E).

newer(T,N,M) :- fact(swapped(M,N)), T = (now; next), not means(T,swapped(M,N)).
newer(T,M,N) :- fact(swapped(M,N)), means(T,swapped(M,N)).
newer((now; next),M,origin) :- kept(M), M != origin.

after(T,I,M) :- done(T,open(I)), not done(T,close(I)), kept(M), not since(T,M,open(I)).
gap(T,I,M)   :- after(T,I,M), not after(T,I,N) : newer(T,N,M).
means(T,open(A,M,N)) :- fact(open(A,M,N)), T = (now; next),
                        N <= #count{ I : gap(T,I,M), label(0,I,A) }.

judged(T,I,C) :- done(T,open(I)),  at(C,open).
judged(T,I,C) :- done(T,close(I)), at(C,close).
means(T,tally(C,N)) :- fact(tally(C,N)), T = (now; next),
                       N <= #count{ I : meets(I,C), judged(T,I,C) }.
means(T,beyond(C,Ds)) :- fact(beyond(C,Ds)), meets(I,C), judged(T,I,C),
                         not meets(I,D) : in(D,Ds); judged(T,I,D) : in(D,Ds).
means(T,both(C,D))    :- fact(both(C,D)), meets(I,C), meets(I,D), judged(T,I,C), judged(T,I,D).

%% The step, with the true guesses.

% Listing what each input may be keeps the grounder from looking through the automaton for it.
{ now(F) : fact(F) }.
:- now(F), not means(now,F).
:- means(now,F), fact(F), not now(F).

open(A)    :- this(open(I)),  label(0,I,A).
close(A,M) :- this(close(I)), label(0,I,A), gap(now,I,M).

guess(related(Op,B)) :- guessable(related(Op,B)), this(close(I)), related(I,Op,B).
guess(younger(M))    :- guessable(younger(M)), this(close(I)), not since(now,M,open(I)).
guess(more) :- guessable(more), close(A,M), many(N), N < #count{ I : gap(now,I,M), label(0,I,A) }.

subject(I) :- this((open(I); close(I))).
guess(each(Op,B,Q))    :- guessable(each(Op,B,Q)), subject(I), related(I,Op,each(B,Q)).
guess(partner(Op,L,K)) :- guessable(partner(Op,L,K)), subject(I),
                          pair(I,Op,J), label(0,J,L), kind(I,J,K).

%% What may go wrong.

current(I,C) :- this(open(I)),  at(C,open).
current(I,C) :- this(close(I)), at(C,close).
broken(relation) :- current(I,C), meets(I,C), not meets(C).
broken(relation) :- current(I,C), meets(C), not meets(I,C).

broken(run) :- stuck.
broken(run) :- next(F), not means(next,F).
broken(run) :- means(next,F), fact(F), not next(F).
broken(run) :- ended, not final.
broken(run) :- ended, absurd.
