% What the counters count, by the definitions; and large counts from a small trace, in which each
% instance stands for any number of twins.
%
% Twins have the same label and the same times. Adding one changes no relation of any other
% instance, and only makes the instance itself parallel to its own label.
%
% Reads    what generate.lp and order.lp derive
%          the facts about counters that automaton.lp, counts.lp and partners.lp read
%          digits(N)          an instance has fewer than 2**N twins
% Derives  twins(I,N)         instance I has N twins, summed over the N
%          pair(I,Op,J)       Op relates I to J
%          kind(I,J,K)        that pair is of the kind K; any that is not impossible
%          meets(I,C)         C counts I
%          reaches/2, beyond/2, absent/1      what the rules of the goal read
#defined counter/2. #defined counts/2. #defined needs/2. #defined member/3. #defined among/2.
#defined always/1.  #defined never/1.  #defined watched/1. #defined optional/1.
#defined threshold/2. #defined digits/1. #defined kind/1. #defined fits/2. #defined impossible/3.

{ twins(I,2**D) : D = 0..N-1 } :- present(I), digits(N).

has(I,(A; anything)) :- label(0,I,A).
has(I,B)             :- label(0,I,A), among(A,B).
{ absent(B) } :- optional(B), not has(_,B).

used(Op)   :- counter(_,Op).
used(isEF) :- counter(_,isE(_)).
used(isEP) :- counter(_,isS(_)).
between(anything,I,K) :- before(0,I,K), not directly(0,I,K).
between(S,I,K) :- used((isDF(S); isDP(S))), S != anything, before(0,I,J), has(J,S), before(0,J,K).

pair(I,isEF,J)    :- used(isEF), before(0,I,J).
pair(I,isEP,J)    :- used(isEP), before(0,J,I).
pair(I,isDF(S),J) :- used(isDF(S)), before(0,I,J), not between(S,I,J).
pair(I,isDP(S),J) :- used(isDP(S)), before(0,J,I), not between(S,J,I).
pair(I,isP,J)     :- used(isP), parallel(0,I,J).
pair(I,isP,I)     :- used(isP), twins(I,_).
related(I,Op,B)   :- pair(I,Op,J), has(J,B).

{ kind(I,J,K) : kind(K) } = 1 :- pair(I,_,J), kind(_).
:- kind(I,J,K), label(0,I,A), label(0,J,B), impossible(A,B,K).
% Here each label is one activity.
related(I,Op,(such(B,Q); each(B,Q))) :- pair(I,Op,J), has(J,B), kind(I,J,K), fits(K,Q).

met(I,C,G) :- counter(C,Op), member(C,G,B), related(I,Op,B).
met(I,C,G) :- present(I), member(C,G,absent(B)), absent(B).
unmet(I,C) :- present(I), needs(C,G), not met(I,C,G).
unmet(I,C) :- counter(C,isS(S)), related(I,isEP,S).
unmet(I,C) :- counter(C,isE(S)), related(I,isEF,S).
meets(I,C) :- counts(C,A), label(0,I,A), not unmet(I,C).

:- always(C), counts(C,A), label(0,I,A), not meets(I,C).
:- never(C), meets(_,C).

beyond(C,D)  :- watched(beyond(C,D)), counter(D,_), meets(I,C), not meets(I,D).
reaches(C,K) :- threshold(C,K), K <= #sum{ 1,I,self : meets(I,C); N,I : meets(I,C), twins(I,N) }.
