% Another order: an instance precedes another only if more than `tolerance` seconds lie between.
% change_the_order.py gives the constant.

precedes(T,I,J) :- time(T,I,_,C), time(T,J,S,_), S - C > tolerance.
