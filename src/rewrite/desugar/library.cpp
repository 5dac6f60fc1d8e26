#include "rewrite/desugar/library.hpp"

#include "read/problog/problog.hpp"
#include "rewrite/meta_calls.hpp"

namespace maybelog::rewrite {
namespace {

constexpr const char* library_text = R"(
is_list(L) :- nonvar(L), L = [].
is_list(L) :- nonvar(L), L = [_|T], is_list(T).
proper_length(L, N) :- is_list(L), length(L, N).
same_length([], []).
same_length([_|As], [_|Bs]) :- same_length(As, Bs).

append([], L, L).
append([H|T], L, [H|R]) :- append(T, L, R).
append([], []).
append([L|Ls], All) :- append(Ls, Rest), append(L, Rest, All).
prefix([], _).
prefix([H|P], [H|T]) :- prefix(P, T).

select(X, [X|T], T).
select(X, [H|T], [H|R]) :- select(X, T, R).
select(X, [X|T], Y, [Y|T]).
select(X, [H|T], Y, [H|R]) :- select(X, T, Y, R).
selectchk(X, [X|T], T).
selectchk(X, [H|T], [H|R]) :- \+ X = H, selectchk(X, T, R).
selectchk(X, [X|T], Y, [Y|T]).
selectchk(X, [H|T], Y, [H|R]) :- \+ X = H, selectchk(X, T, Y, R).
sub_list(L, Before, Length, After, Part) :-
    append(Before, Rest, L), append(Part, After, Rest), length(Part, Length).
nextto(X, Y, [X,Y|_]).
nextto(X, Y, [_|T]) :- nextto(X, Y, T).
permutation([], []).
permutation(L, [H|T]) :- select(H, L, Rest), permutation(Rest, T).

nth0(N, L, X) :- '$numbered'(L, 0, Pairs), member(N-X, Pairs).
nth1(N, L, X) :- '$numbered'(L, 1, Pairs), member(N-X, Pairs).
% The first clause makes a list with no known end fall short at once.
'$numbered'(L, _, _) :- var(L), length(L, _).
'$numbered'([], _, []).
'$numbered'([X|T], N, [N-X|Pairs]) :- M is N + 1, '$numbered'(T, M, Pairs).
nth0(0, [X|T], X, T).
nth0(N, [H|T], X, [H|R]) :- nth0(M, T, X, R), N is M + 1.
nth1(N, L, X, R) :- nth0(M, L, X, R), N is M + 1.
last([X], X).
last([_|T], X) :- last(T, X).

reverse(L, R) :- '$reverse'(L, [], R).
'$reverse'([], R, R).
'$reverse'([H|T], Done, R) :- '$reverse'(T, [H|Done], R).

flatten([], []).
flatten([H|T], [H|Rest]) :- var(H), flatten(T, Rest).
flatten([H|T], Flat) :- nonvar(H), flatten(H, First), flatten(T, Rest), append(First, Rest, Flat).
flatten(X, [X]) :- \+ X = [], \+ X = [_|_].

sum_list([], 0).
sum_list([H|T], S) :- sum_list(T, Rest), S is H + Rest.
sumlist(L, S) :- sum_list(L, S).
max_list([X], X).
max_list([H|T], M) :- max_list(T, Rest), M is max(H, Rest).
min_list([X], X).
min_list([H|T], M) :- min_list(T, Rest), M is min(H, Rest).
max_member(M, L) :- msort(L, Sorted), last(Sorted, M).
min_member(M, L) :- msort(L, [M|_]).

numlist(N, N, [N]).
numlist(Low, High, [Low|T]) :- Low < High, Next is Low + 1, numlist(Next, High, T).
make_list(0, _, []).
make_list(N, X, [X|T]) :- N > 0, M is N - 1, make_list(M, X, T).
zip([], [], []).
zip([A|As], [B|Bs], [(A,B)|Pairs]) :- zip(As, Bs, Pairs).
unzip(Pairs, As, Bs) :- zip(As, Bs, Pairs).

% Whichever equation can run first gives the missing value. between/3 refuses what is not an integer.
plus(A, B, S) :- between(A, A, A), between(B, B, B), S is A + B, A is S - B, B is S - A.
succ(N, M) :- plus(N, 1, M), N >= 0.
compare('<', A, B) :- A @< B.
compare('=', A, B) :- A == B.
compare('>', A, B) :- A @> B.
callable(X) :- atom(X) ; compound(X).

delete([], _, []).
delete([H|T], X, R) :- \+ \+ H = X, delete(T, X, R).
delete([H|T], X, [H|R]) :- \+ H = X, delete(T, X, R).
subtract([], _, []).
subtract([H|T], L, R) :- memberchk(H, L), subtract(T, L, R).
subtract([H|T], L, [H|R]) :- \+ memberchk(H, L), subtract(T, L, R).
intersection(A, B, Both) :- subtract(A, B, Only), subtract(A, Only, Both).
union(A, B, Either) :- subtract(A, B, Only), append(Only, B, Either).
subset(A, B) :- subtract(A, B, []).
list_to_set([], []).
list_to_set([H|T], [H|Set]) :- delete(T, H, Rest), list_to_set(Rest, Set).
is_set(L) :- list_to_set(L, L).

% Each item in turn is taken with its share of the weight that is left.
select_uniform(Id, Xs, X, Rest) :-
    length(Xs, N), N > 0, W is 1 / N, make_list(N, W, Ws), select_weighted(Id, Ws, Xs, X, Rest).
select_weighted(Id, Pairs, X, Rest) :- unzip(Pairs, Ws, Xs), select_weighted(Id, Ws, Xs, X, Rest).
select_weighted(Id, Ws, Xs, X, Rest) :- Xs = [X|Rest], select_first(Id, Ws, Xs).
select_weighted(Id, Ws, Xs, X, [H|Rest]) :-
    Ws = [_|Wt], Xs = [H|Xt], length(Ws, N), length(Xs, N),
    \+ select_first(Id, Ws, Xs), select_weighted(Id, Wt, Xt, X, Rest).
P::select_first(_Id, Ws, Xs) :- zip(Ws, Xs, [(W,_)|_]), sum_list(Ws, Total), Total > 0, P is W / Total.

maplist(_, []).
maplist(G, [A|As]) :- call(G, A), maplist(G, As).
maplist(_, [], []).
maplist(G, [A|As], [B|Bs]) :- call(G, A, B), maplist(G, As, Bs).
maplist(_, [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs]) :- call(G, A, B, C), maplist(G, As, Bs, Cs).
maplist(_, [], [], [], []).
maplist(G, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(G, A, B, C, D), maplist(G, As, Bs, Cs, Ds).
foldl(_, [], V, V).
foldl(G, [A|As], U, W) :- call(G, A, U, V), foldl(G, As, V, W).
foldl(_, [], [], V, V).
foldl(G, [A|As], [B|Bs], U, W) :- call(G, A, B, U, V), foldl(G, As, Bs, V, W).
foldl(_, [], [], [], V, V).
foldl(G, [A|As], [B|Bs], [C|Cs], U, W) :- call(G, A, B, C, U, V), foldl(G, As, Bs, Cs, V, W).
foldl(_, [], [], [], [], V, V).
foldl(G, [A|As], [B|Bs], [C|Cs], [D|Ds], U, W) :- call(G, A, B, C, D, U, V), foldl(G, As, Bs, Cs, Ds, V, W).
scanl(_, [], _, []).
scanl(G, [A|As], U, [V|Vs]) :- call(G, A, U, V), scanl(G, As, V, Vs).
scanl(_, [], [], _, []).
scanl(G, [A|As], [B|Bs], U, [V|Vs]) :- call(G, A, B, U, V), scanl(G, As, Bs, V, Vs).
scanl(_, [], [], [], _, []).
scanl(G, [A|As], [B|Bs], [C|Cs], U, [V|Vs]) :- call(G, A, B, C, U, V), scanl(G, As, Bs, Cs, V, Vs).
scanl(_, [], [], [], [], _, []).
scanl(G, [A|As], [B|Bs], [C|Cs], [D|Ds], U, [V|Vs]) :- call(G, A, B, C, D, U, V), scanl(G, As, Bs, Cs, Ds, V, Vs).
foldl_noinit(_, [], []).
foldl_noinit(G, [A|As], V) :- foldl(G, As, A, V).
include(G, L, Kept) :- partition(G, L, Kept, _).
exclude(G, L, Left) :- partition(G, L, _, Left).
partition(_, [], [], []).
partition(G, [A|As], [A|Kept], Left) :- call(G, A), partition(G, As, Kept, Left).
partition(G, [A|As], Kept, [A|Left]) :- \+ call(G, A), partition(G, As, Kept, Left).
partition(_, [], [], [], []).
partition(G, [A|As], [A|Less], Same, More) :- call(G, A, '<'), partition(G, As, Less, Same, More).
partition(G, [A|As], Less, [A|Same], More) :- call(G, A, '='), partition(G, As, Less, Same, More).
partition(G, [A|As], Less, Same, [A|More]) :- call(G, A, '>'), partition(G, As, Less, Same, More).
convlist(_, [], []).
convlist(G, [A|As], [B|Bs]) :- call(G, A, B), convlist(G, As, Bs).
convlist(G, [A|As], Bs) :- \+ call(G, A, _), convlist(G, As, Bs).

% For the conditions of subquery/3, and for aggregate_all/3 where its first argument is not written out.
'$call_each'(Goals) :- \+ is_list(Goals), '$refuse'('the evidence of a subquery must be a list').
'$call_each'([]).
'$call_each'([G|Gs]) :- call(G), '$call_each'(Gs).
aggregate_all(Operation, G, R) :- Operation == count, aggregate_all(count, G, R).
aggregate_all(sum(E), G, R) :- aggregate_all(sum(E), G, R).
aggregate_all(max(E), G, R) :- aggregate_all(max(E), G, R).
aggregate_all(min(E), G, R) :- aggregate_all(min(E), G, R).
aggregate_all(bag(T), G, R) :- aggregate_all(bag(T), G, R).
aggregate_all(set(T), G, R) :- aggregate_all(set(T), G, R).
aggregate_all(Operation, _, _) :-
    \+ member(Operation, [count, sum(_), max(_), min(_), bag(_), set(_)]),
    '$refuse'('the operations are count, sum(E), max(E), min(E), bag(T) and set(T)').
)";

}  // namespace

Role library_role(std::string_view name, std::size_t arity) {
  if (name.starts_with("select_")) return Role::derived;
  return name.starts_with("$call") || find_meta_predicate(name, arity) ? Role::auxiliary : Role::library;
}

std::shared_ptr<const Script> read_library(Context& context) {
  auto library = std::make_shared<Script>();
  read::read_problog(library->add_source("library", library_text), *library, context.symbols, context.notes,
                     [&](Clause&& clause) { library->clauses.push_back(std::move(clause)); });
  return library;
}

}  // namespace maybelog::rewrite
