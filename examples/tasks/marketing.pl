% Whom should we call on? A visit costs 5, a customer is worth 8, and customers sway their friends.
%
%     maybelog decide examples/tasks/marketing.pl
friends(ann,bob). friends(bob,cy). friends(cy,ann). friends(cy,dee). friends(dee,eve).
knows(P,Q) :- friends(P,Q); friends(Q,P).
person(P) :- knows(P,_).

?::call_on(P) :- person(P).
?::offer(trial); ?::offer(discount).

0.4::buys(P) :- call_on(P), offer(trial).
0.6::buys(P) :- call_on(P), offer(discount).
0.3::buys(Q) :- knows(P,Q), buys(P).

utility(buys(P), 8) :- person(P).
utility(call_on(P), -5) :- person(P).
utility(offer(discount), -3).
