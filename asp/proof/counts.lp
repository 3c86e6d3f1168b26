% What the last state of a reading tells of the counts, which may be far above the caps.
%
% Reads    now/1, fact/1, cap/2, counts/2, in/2      of automaton.lp
%          threshold(C,K)     the queries ask whether counter C gets to K
%          reaches(C,K)       it does, by a guess
%          sum(C,Ds)          it is worth comparing C with the sum of the family Ds
% Derives  absurd             no trace with this last state has such counts
#defined threshold/2. #defined sum/2.

short(C,K) :- threshold(C,K), not reaches(C,K).

% Up to its cap, a counter is exact.
absurd :- short(C,K), now(tally(C,K)).
absurd :- reaches(C,K), fact(tally(C,N)), N <= K, not now(tally(C,N)).
absurd :- reaches(C,K), short(C,L), cap(C,_), L < K.

% If D counts all that C counts, it gets as far; and further, if it also counts something else.
within(C,D) :- fact(beyond(C,D)), not now(beyond(C,D)).
absurd :- within(C,D), reaches(C,K), short(D,L), K >= L.
absurd :- within(C,D), now(beyond(D,C)), reaches(C,K), short(D,K+1).

% The steps from each threshold to the next. Those that a counter has taken add up to the last
% threshold that it reaches; those that it has begun, to the first that it is short of.
step(C,J,K) :- threshold(C,K), J = #max{ 0; I : threshold(C,I), I < K }.

% If the counters Ds between them count all that C counts, then C is at most their sum.
absurd :- sum(C,Ds), within(C,Ds), reaches(C,M), threshold(C,M), short(D,_) : in(D,Ds);
          #sum{ K-J,D,K : in(D,Ds), step(D,J,K), reaches(D,J); -1,D : in(D,Ds) } < M.

% If C counts all that they count, and no two of them share anything, then it is at least their sum.
apart(D,E) :- in(D,Ds), in(E,Ds), D < E, not counts(E,A) : counts(D,A).
apart(D,E) :- fact(both(D,E)), not now(both(D,E)).
absurd :- sum(C,Ds), within(D,C) : in(D,Ds); apart(D,E) : in(D,Ds), in(E,Ds), D < E;
          short(C,M), #sum{ K-J,D,K : in(D,Ds), step(D,J,K), reaches(D,K) } >= M.
