% Large counts from a small trace: each instance stands for any number of twins.
%
% Twins have the same label and the same times. Adding one changes no relation of any other
% instance, and only makes the instance itself parallel to its own label.
%
% Reads    what generate.lp, order.lp and past.lp derive
%          counter/2, counts/2, needs/2, member/3, among/2, watched/1, optional/1   as automaton.lp does
%          threshold(C,K)     as counts.lp does
%          digits(N)          an instance has fewer than 2**N twins
% Derives  twins(I,N)         instance I has N twins, summed over the N
%          reaches/2, beyond/2, absent/1      what the rules of the goal read
#defined counter/2. #defined counts/2. #defined needs/2. #defined member/3. #defined among/2.
#defined watched/1. #defined optional/1. #defined threshold/2. #defined digits/1.

{ twins(I,2**D) : D = 0..N-1 } :- present(I), digits(N).
{ absent(A) } :- optional(A), not label(0,_,A).

related(I,isDF,B) :- directly_followed(0,I,B).
related(I,isEF,B) :- eventually_followed(0,I,B).
related(I,isDP,B) :- directly_preceded(0,I,B).
related(I,isEP,B) :- eventually_preceded(0,I,B).
related(I,isP,B)  :- in_parallel(0,I,B).
related(I,isP,B)  :- label(0,I,B), twins(I,_).
related(I,Op,B)   :- related(I,Op,A), among(A,B).

met(I,C,G) :- counter(C,Op), member(C,G,(B; every(B))), related(I,Op,B).
met(I,C,G) :- present(I), member(C,G,every(B)), absent(B).
unmet(I,C) :- present(I), needs(C,G), not met(I,C,G).
unmet(I,C) :- present(I), counter(C,isS), not start(0,I).
unmet(I,C) :- present(I), counter(C,isE), not end(0,I).
meets(I,C) :- counts(C,A), label(0,I,A), not unmet(I,C).

beyond(C,D)  :- watched(beyond(C,D)), meets(I,C), not meets(I,D).
reaches(C,K) :- threshold(C,K), K <= #sum{ 1,I,self : meets(I,C); N,I : meets(I,C), twins(I,N) }.
