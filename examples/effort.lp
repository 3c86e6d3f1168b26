% A sum: the work on a case adds up to more than eight days.
%
%   poql query examples/loans.csv --asp examples/effort.lp "@laborious"

laborious(T) :- trace(T), #sum{ C-S,I : time(T,I,S,C) } > 8*24*3600.
