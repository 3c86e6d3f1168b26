% Times for the trace of generate.lp, as difference constraints for clingo-dl.
%
% Instance I starts at s(I) and completes at c(I), in whole ticks. All that a query asks of time is
% whether a difference of two of these lies in a range. Each scale has its limits, in rising order.
%
% Reads    present/1, precedes/3  from generate.lp, with no any_order
%          limit(S,N,Most,Past)   the Nth limit of scale S is Most, and Past is -(Most + 1)
%          range(R,S,Low,High)    in the range R lies what is beyond the limit Low and not beyond
%                                 High. Everything is beyond limit 0.
% Derives  meets/3, in_time/4, same/4, different/4      which the queries' rules read
#defined limit/4.
#defined range/4.

% An instance precedes another exactly if it completes before the other starts.
&diff{ s(I) - c(I) } <= 0  :- present(I).
&diff{ c(I) - s(J) } <= -1 :- precedes(0,I,J).
&diff{ s(J) - c(I) } <= 0  :- present(I), present(J), I < J, not precedes(0,I,J).
&diff{ s(I) - c(J) } <= 0  :- present(I), present(J), I < J.

% The case lasts from the first start to the last completion.
timed_case :- range(_,case(_),_,_), present(1).
{ starts_first(I)   : present(I) } = 1 :- timed_case.
{ completes_last(I) : present(I) } = 1 :- timed_case.
&diff{ s(case) - s(I) } <= 0 :- timed_case, present(I).
&diff{ c(I) - c(case) } <= 0 :- timed_case, present(I).
&diff{ s(I) - s(case) } <= 0 :- starts_first(I).
&diff{ c(case) - c(I) } <= 0 :- completes_last(I).

% measure(S,Of,U,V): on the scale S, what is measured of an instance, a pair or the case is U - V.
measure(start,I,s(I),0)       :- present(I).
measure(complete,I,c(I),0)    :- present(I).
measure(duration,I,c(I),s(I)) :- present(I).
measure(case(start),case,s(case),0)          :- timed_case.
measure(case(complete),case,c(case),0)       :- timed_case.
measure(case(duration),case,c(case),s(case)) :- timed_case.
measure(gap,(I,J),s(J),c(I))             :- range(_,gap,_,_), precedes(0,I,J).
measure(apart(start),(I,J),s(J),s(I))    :- range(_,apart(start),_,_), present(I), present(J), I < J.
measure(apart(complete),(I,J),c(J),c(I)) :- range(_,apart(complete),_,_), present(I), present(J), I < J.

beyond_limit(S,Of,0) :- measure(S,Of,_,_), range(_,S,_,_).
{ beyond_limit(S,Of,N) } :- beyond_limit(S,Of,N-1), limit(S,N,_,_).
&diff{ U - V } <= Most :- measure(S,Of,U,V), limit(S,N,Most,_), not beyond_limit(S,Of,N).
&diff{ V - U } <= Past :- measure(S,Of,U,V), limit(S,N,_,Past), beyond_limit(S,Of,N).
in_range(R,Of) :- range(R,S,Low,High), beyond_limit(S,Of,Low), not beyond_limit(S,Of,High).

meets(C,0,Of)    :- in_range(test(C),Of).
in_time(W,0,I,J) :- in_range(ahead(W),(I,J)).
in_time(W,0,J,I) :- in_range(behind(W),(I,J)).

% SAME and DIFFERENT on times. That two durations are equal is no difference constraint, so there
% each instance takes one of a few exact lengths.
in_range(together(P),(I,J)) :- in_range(exactly(P,N),I), in_range(exactly(P,N),J), I < J.
:- range(exactly(P,_),_,_,_), present(I), not in_range(exactly(P,_),I).
compared(P) :- range(together(P),_,_,_).
compared(P) :- range(exactly(P,_),_,_,_).
same(P,0,I,I)      :- compared(P), present(I).
same(P,0,I,J)      :- in_range(together(P),(I,J)).
same(P,0,J,I)      :- in_range(together(P),(I,J)).
different(P,0,I,J) :- compared(P), present(I), present(J), not same(P,0,I,J).
