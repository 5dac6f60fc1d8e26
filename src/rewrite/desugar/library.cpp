#include "rewrite/desugar/library.hpp"

#include "read/problog/problog.hpp"

namespace maybelog::rewrite {
namespace {

// A call sees a term either whole or not at all, so no clause here passes a half-built list.
constexpr const char* library_text = R"(
is_list([]).
is_list([_|T]) :- is_list(T).

proper_length(L, N) :- length(L, N).
length([], 0).
length([_|T], N) :- length(T, M), N is M + 1.

member(X, [X|_]).
member(X, [_|T]) :- member(X, T).
memberchk(X, L) :- member(X, L).  % Flattener::first_match keeps the first answer alone.
'$each'([X|_], Seen, X, Seen).
'$each'([H|T], Seen, X, Before) :- '$each'(T, [H|Seen], X, Before).

append([], L, L).
append([H|T], L, [H|R]) :- append(T, L, R).
append([], []).
append([L|Ls], All) :- append(Ls, Rest), append(L, Rest, All).
prefix([], _).
prefix([H|P], [H|T]) :- prefix(P, T).

select(X, [X|T], T).
select(X, [H|T], [H|R]) :- select(X, T, R).
nextto(X, Y, [X,Y|_]).
nextto(X, Y, [_|T]) :- nextto(X, Y, T).
permutation([], []).
permutation(L, [H|T]) :- select(H, L, Rest), permutation(Rest, T).

nth0(0, [X|_], X).
nth0(N, [_|T], X) :- nth0(M, T, X), N is M + 1.
nth1(N, L, X) :- nth0(M, L, X), N is M + 1.
nth0(0, [X|T], X, T).
nth0(N, [H|T], X, [H|R]) :- nth0(M, T, X, R), N is M + 1.
nth1(N, L, X, R) :- nth0(M, L, X, R), N is M + 1.
last([X], X).
last([_|T], X) :- last(T, X).

reverse(L, R) :- '$reverse'(L, [], R).
'$reverse'([], R, R).
'$reverse'([H|T], Done, R) :- '$reverse'(T, [H|Done], R).

flatten([], []).
flatten([H|T], Flat) :- flatten(H, First), flatten(T, Rest), append(First, Rest, Flat).
flatten(X, [X]) :- X \== [], X \= [_|_].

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

delete(L, X, R) :- subtract(L, [X], R).
subtract([], _, []).
subtract([H|T], L, R) :- member(H, L), subtract(T, L, R).
subtract([H|T], L, [H|R]) :- \+ member(H, L), subtract(T, L, R).
intersection(A, B, Both) :- subtract(A, B, Only), subtract(A, Only, Both).
union(A, B, Either) :- subtract(A, B, Only), append(Only, B, Either).
subset(A, B) :- subtract(A, B, []).
list_to_set([], []).
list_to_set([H|T], [H|Set]) :- delete(T, H, Rest), list_to_set(Rest, Set).
is_set(L) :- list_to_set(L, L).

msort([], []).
msort([X], [X]).
msort([X,Y|T], Sorted) :- '$deal'([X,Y|T], A, B), msort(A, As), msort(B, Bs), '$merge'(As, Bs, Sorted).
'$deal'([], [], []).
'$deal'([H|T], [H|A], B) :- '$deal'(T, B, A).
'$merge'([], L, L).
'$merge'([A|As], [], [A|As]).
'$merge'([A|As], [B|Bs], [A|R]) :- A @=< B, '$merge'(As, [B|Bs], R).
'$merge'([A|As], [B|Bs], [B|R]) :- A @> B, '$merge'([A|As], Bs, R).
sort(L, Set) :- msort(L, Sorted), '$once_each'(Sorted, Set).
'$once_each'([], []).
'$once_each'([X], [X]).
'$once_each'([X,X|T], Set) :- '$once_each'([X|T], Set).
'$once_each'([X,Y|T], [X|Set]) :- X \== Y, '$once_each'([Y|T], Set).

% Each item in turn is taken with its share of the weight that is left.
select_uniform(Id, Xs, X, Rest) :-
    length(Xs, N), N > 0, W is 1 / N, make_list(N, W, Ws), select_weighted(Id, Ws, Xs, X, Rest).
select_weighted(Id, Pairs, X, Rest) :- unzip(Pairs, Ws, Xs), select_weighted(Id, Ws, Xs, X, Rest).
select_weighted(Id, Ws, Xs, X, Rest) :- Xs = [X|Rest], select_first(Id, Ws, Xs).
select_weighted(Id, Ws, Xs, X, [H|Rest]) :-
    Ws = [_|Wt], Xs = [H|Xt], length(Ws, N), length(Xs, N),
    \+ select_first(Id, Ws, Xs), select_weighted(Id, Wt, Xt, X, Rest).
P::select_first(_Id, Ws, Xs) :- zip(Ws, Xs, [(W,_)|_]), sum_list(Ws, Total), Total > 0, P is W / Total.
)";

}  // namespace

bool tosses_coins(std::string_view library_name) {
  return library_name.starts_with("select_");
}

std::shared_ptr<const Script> read_library(Context& context) {
  auto library = std::make_shared<Script>();
  read::read_problog(library->add_source("library(lists)", library_text), *library, context.symbols,
                     context.notes, [&](Clause&& clause) { library->clauses.push_back(std::move(clause)); });
  return library;
}

}  // namespace maybelog::rewrite
