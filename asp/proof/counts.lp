% What the last state of a reading tells of the counts, which may be far above the caps.
%
% Reads    now/1, fact/1, cap/2      of automaton.lp
%          threshold(C,K)     the queries ask whether counter C gets to K
%          reaches(C,K)       it does, by a guess
% Derives  absurd             no trace with this last state has such counts
#defined threshold/2.

short(C,K) :- threshold(C,K), not reaches(C,K).

% Up to its cap, a counter is exact.
absurd :- short(C,K), now(tally(C,K)).
absurd :- reaches(C,K), fact(tally(C,N)), N <= K, not now(tally(C,N)).
absurd :- reaches(C,K), short(C,L), cap(C,_), L < K.

% If D counts all that C counts, it gets as far; and further, if it also counts something else.
within(C,D) :- fact(beyond(C,D)), not now(beyond(C,D)).
absurd :- within(C,D), reaches(C,K), short(D,L), K >= L.
absurd :- within(C,D), now(beyond(D,C)), reaches(C,K), short(D,K+1).

% If D and E between them count all that C counts, then C <= D + E.
absurd :- fact(beyond(C,D,E)), not now(beyond(C,D,E)),
          reaches(C,K), short(D,L), short(E,M), K > (L-1) + (M-1).

% If E counts all that C and D count, and they share nothing, then C + D <= E.
absurd :- fact(both(C,D)), not now(both(C,D)), within(C,E), within(D,E),
          reaches(C,K), reaches(D,L), short(E,M), K + L >= M.
