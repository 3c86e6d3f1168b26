% A scope: the trace cut down to some of its instances, with the order that they induce.
%
% A program has these rules and those of the order once for each scope. There, the predicates of
% the cut-down trace end in the number of the scope's node, as label_3 does, and outer_ is gone.
%
% Reads    kept(T,I)                      instance I lies in the scope
%          outer_label/3, outer_before/3  the trace around the scope
% Derives  label/3, precedes/3            the inputs of order.lp

label(T,I,A)    :- kept(T,I), outer_label(T,I,A).
precedes(T,I,J) :- kept(T,I), kept(T,J), outer_before(T,I,J).
