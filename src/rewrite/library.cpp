#include "rewrite/library.hpp"

#include "read/problog.hpp"

namespace maybelog::rewrite {
namespace {

// A call sees a term either whole or not at all, so no clause here passes a half-built list.
constexpr const char* library_text = R"(
is_list([]).
is_list([_|T]) :- is_list(T).

length([], 0).
length([_|T], N) :- length(T, M), N is M + 1.

member(X, [X|_]).
member(X, [_|T]) :- member(X, T).
memberchk(X, L) :- X == X, member(X, L).  % The test refuses a free X, whose first match alone would count.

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
succ(N, M) :- N >= 0, M is N + 1.
plus(A, B, S) :- S is A + B.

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
msort([H|T], Sorted) :- msort(T, Rest), '$insert'(H, Rest, Sorted).
sort(L, Sorted) :- list_to_set(L, Set), msort(Set, Sorted).
'$insert'(X, [], [X]).
'$insert'(X, [H|T], [X,H|T]) :- X @=< H.
'$insert'(X, [H|T], [H|R]) :- X @> H, '$insert'(X, T, R).
)";

}  // namespace

std::shared_ptr<const Script> read_library(Context& context) {
  auto library = std::make_shared<Script>();
  read::read_problog(library->add_source("library(lists)", library_text), *library, context.symbols,
                     context.notes, [&](Clause&& clause) { library->clauses.push_back(std::move(clause)); });
  return library;
}

}  // namespace maybelog::rewrite
