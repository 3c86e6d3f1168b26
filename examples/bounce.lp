% X-Y-X: with instance K, a case comes back to a desk, or a clerk, that it had left for another.
% In the example log no case bounces between desks, but many do between clerks.
%
%   poql query examples/loans.csv --asp examples/bounce.lp "*[@back_at_desk] isC"
%   poql query examples/loans.csv --asp examples/bounce.lp "*[@back_at_clerk] isC"

at(T,I,desk,X)  :- text(T,I,"desk",X).
at(T,I,clerk,X) :- text(T,I,"clerk",X).

left(T,J,Kind,X) :- at(T,I,Kind,X), before(T,I,J), at(T,J,Kind,Y), X != Y.
back(T,K,Kind)   :- left(T,J,Kind,X), before(T,J,K), at(T,K,Kind,X).

back_at_desk(T,K)  :- back(T,K,desk).
back_at_clerk(T,K) :- back(T,K,clerk).
