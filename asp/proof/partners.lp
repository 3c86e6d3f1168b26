% What a step of automaton.lp cannot know of an instance's partners. It guesses, within some laws.
%
% The qualifiers of a claim sort the pairs of instances into a few kinds. With WITHIN 1h and
% WITHIN 2h there are three: those that fit both, the second alone, and neither.
%
% Reads    what automaton.lp reads and derives
%          kind(K), fits(K,Q)       a pair of the kind K meets the qualifiers Q
%          impossible(A,B,K)        no pair of an A and a B is of that kind
%          member(C,G,such(B,Q))    the group G is met by a partner B that meets Q
%          member(C,G,each(B,Q))    by one for each of the many activities that B stands for
% Derives  related/2 for these two; guessable/1, stuck      as automaton.lp does
#defined kind/1. #defined fits/2. #defined impossible/3.

wants(Op,B) :- counter(C,Op), member(C,_,B), judging(Op), counts(C,A), label(A).

% A partner by the first operator is one by the second.
subset(B,D) :- compared(B), compared(D), among(A,D) : among(A,B).
compared(B) :- scope(B).
compared(B) :- member(_,_,each(B,_)).
entails(Op,Op) :- counter(_,Op).
entails(isDF(S),isEF)    :- scope(S).
entails(isDP(S),isEP)    :- scope(S).
entails(isDF(S),isDF(R)) :- subset(R,S).
entails(isDP(S),isDP(R)) :- subset(R,S).

%% Qualifiers. partner(Op,L,K): Op relates this instance to one with label L, in a pair of kind K.

guessable(partner(Op,L,K)) :- wants(Op,such(B,_)), among(L,B), kind(K),
                              label(A), not impossible(A,L,K).
related(Op,such(B,Q)) :- wants(Op,such(B,Q)), among(L,B), guess(partner(Op,L,K)), fits(K,Q).

% Every partner is of some kind. A partner of some kind is a partner, by each entailed operator too.
stuck :- wants(Op,such(B,_)), related(Op,B), not guess(partner(Op,L,K)) : among(L,B), kind(K).
stuck :- guess(partner(Op,L,_)), entails(Op,Weak), among(L,B), asked(Weak,B), not related(Weak,B).
stuck :- guess(partner(Op,L,K)), entails(Op,Weak),
         guessable(partner(Weak,L,K)), not guess(partner(Weak,L,K)).

%% ~ALL. Being related to one of many activities does not tell whether it is to each of them.

guessable(each(Op,B,Q)) :- wants(Op,each(B,Q)).
related(Op,each(B,Q))   :- guess(each(Op,B,Q)).

narrower(Q,R) :- member(_,_,each(_,Q)), member(_,_,each(_,R)), fits(K,R) : fits(K,Q).
stuck :- guess(each(Op,B,Q)), entails(Op,Weak), subset(B,D), narrower(Q,R),
         guessable(each(Weak,D,R)), not guess(each(Weak,D,R)).
