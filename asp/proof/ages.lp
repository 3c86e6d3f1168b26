% The open instances of automaton.lp, and how old they are.
%
% A mark is a moment of the reading, such as the last close of a B. All that matters of an open
% instance is its label and the gap between two marks in which it opened. So the state keeps the
% order of the marks, and counts the open instances of each gap, up to a number that means "many".
%
% Reads    now/1, open/1, close/2, guess/1, activity/1      as automaton.lp does
%          mark(M), moves(M)  the marks, and those that move to the end of this step
%          many(N)            N open instances stand for N or more
%          aged(M)            keep mark M; otherwise every age against it is a guess
% Derives  younger(M)         the closing instance opened after mark M
%          still_open(A)      an A is open after this step
%          next/1, fact/1, guessable/1, stuck               as automaton.lp does
#defined aged/1.

% The mark origin never moves. swapped(M,N): N is the older one, although M sorts first.
kept(origin).
kept(M) :- mark(M), aged(M).
fact(swapped(M,N)) :- kept(M), kept(N), origin < M, M < N.

older(M,N) :- kept(M), kept(N), M < N, not now(swapped(M,N)).
older(N,M) :- now(swapped(M,N)).
newest(M)  :- kept(M), not older(M,_).

next(swapped(M,N)) :- fact(swapped(M,N)), moves(M), not moves(N).
next(swapped(M,N)) :- now(swapped(M,N)), not moves(N).

younger(M) :- close(_,M).
younger(M) :- close(_,N), older(M,N).
younger(M) :- guess(younger(M)).
guessable(younger(M)) :- close(_,_), mark(M), not kept(M).

% open(A,M,N): N or more open instances with label A opened in the gap after mark M.
fact(open(A,M,1..N)) :- activity(A), kept(M), many(N).
stuck :- close(A,M), not now(open(A,M,1)).

% The step adds one or takes one. After taking one of many, there may be many still.
guessable(more) :- close(A,M), many(N), now(open(A,M,N)).
left(A,M,N)   :- now(open(A,M,N)), not close(A,M).
left(A,M,N-1) :- now(open(A,M,N)), close(A,M), N > 1.
left(A,M,N)   :- many(N), close(A,M), guess(more).
left(A,M,1)   :- open(A), newest(M).
left(A,M,N+1) :- open(A), newest(M), now(open(A,M,N)), not many(N).
still_open(A) :- left(A,_,_).

% The gap of a mark that moves joins that of the nearest older mark that stays.
joins(M,M) :- kept(M), not moves(M).
joins(M,H) :- moves(M), older(H,M), not moves(H), moves(N) : older(H,N), older(N,M).
next(open(A,H,N)) :- fact(open(A,H,N)), N <= #count{ M,K : left(A,M,K), joins(M,H) }.
