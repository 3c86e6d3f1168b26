% The past: isDP and isEP mirror isDF and isEF.
%
% Reads    before/3, directly/3, label/3                 from order.lp
% Derives  directly_preceded/3, eventually_preceded/3    from an instance to a label

directly_preceded(T,I,B)   :- directly(T,J,I), label(T,J,B).
eventually_preceded(T,I,B) :- before(T,J,I),   label(T,J,B).
