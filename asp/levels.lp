% The relations of order.lp for traces that come from timestamps, without pairs of instances.
%
% Levels are ranks of time: I precedes J exactly when I's last level is below J's first.
% So the instances of B that start or end within some levels can be counted from two running
% totals, and grounding grows with the length of a trace, not with its square.
%
% Reads    span(T,I,F,L)      instance I of trace T runs from level F to level L
%          label(T,I,B)       it has label B
%          level(T,V)         the levels of T, from 0 up
%          horizon(T,I,H)     the last level at which a direct successor of I starts (horizon.lp)
%          target(B)          some leaf has B on its right
%          reflexive          an instance is parallel to itself
% Derives  start/2, end/2, directly_followed/3, eventually_followed/3, in_parallel/3
#defined span/4.
#defined label/3.
#defined level/2.
#defined horizon/3.
#defined target/1.
#defined reflexive/0.

% isS and isE: at every level, some instance starts and some instance ends.
start(T,I) :- span(T,I,F,_), not level(T,F-1).
end(T,I)   :- span(T,I,_,L), not level(T,L+1).

% opened(T,B,V,N), closed(T,B,V,N): N instances of B have started, have ended, by level V.
opens(T,B,F,J)  :- label(T,J,B), target(B), span(T,J,F,_).
closes(T,B,L,J) :- label(T,J,B), target(B), span(T,J,_,L).

opened(T,B,-1,0)    :- opens(T,B,_,_).
opened(T,B,V+1,M+N) :- opened(T,B,V,M), opening(T,B,V+1,N).
opening(T,B,V,N)    :- opens(T,B,_,_), level(T,V), N = #count{ J : opens(T,B,V,J) }.

closed(T,B,-1,0)    :- opens(T,B,_,_).
closed(T,B,V+1,M+N) :- closed(T,B,V,M), closing(T,B,V+1,N).
closing(T,B,V,N)    :- opens(T,B,_,_), level(T,V), N = #count{ J : closes(T,B,V,J) }.

% isEF: some B starts after I has ended.
total(T,B,N) :- opened(T,B,V,N), level(T,V), not level(T,V+1).
eventually_followed(T,I,B) :- span(T,I,_,L), opened(T,B,L,M), total(T,B,N), M < N.

% isDF: some B starts after I has ended, and within its horizon.
directly_followed(T,I,B) :- span(T,I,_,L), horizon(T,I,H), opened(T,B,L,M), opened(T,B,H,N), M < N.

% isP: of the Bs that start by the end of I, some have not ended before it starts.
overlapping(T,I,B,N-M) :- span(T,I,F,L), opened(T,B,L,N), closed(T,B,F-1,M), M < N.
in_parallel(T,I,B) :- overlapping(T,I,B,_), not label(T,I,B).
in_parallel(T,I,B) :- overlapping(T,I,B,_), reflexive.
in_parallel(T,I,B) :- overlapping(T,I,B,N), N > 1.
