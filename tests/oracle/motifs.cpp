// Groups of rules that people write, and that the engine treats specially or other engines get wrong.
// In their text, `@` stands for a suffix that is new to the program and each `?` for a probability.
#include <initializer_list>
#include <string_view>

#include "oracle/draft.hpp"
#include "oracle/text.hpp"

namespace maybelog::oracle {
namespace {

class Motif {
 public:
  explicit Motif(Draft& draft)
      : draft_(draft), random_(draft.random), suffix_(std::to_string(draft.predicates.size())) {}

  void closure() {
    add_edges(false);
    add("path@(X,Y) :- edge@(X,Y).");
    add_some({"path@(X,Y) :- path@(X,Z), edge@(Z,Y).", "path@(X,Y) :- edge@(X,Z), path@(Z,Y).",
              "path@(X,Y) :- path@(X,Z), path@(Z,Y).", "path@(X,Z) :- path@(Y,Z), path@(X,Y).",
              "path@(X,Y) :- path@(Y,X).", "path@(X,Y) :- edge@(Y,X).",
              "path@(X,Y) :- edge@(U,X), path@(U,V), edge@(V,Y).",
              // These look like a transitive closure, and are not one.
              "path@(X,Y) :- path@(X,Z), path@(Y,Z).", "path@(X,X) :- path@(X,Z), path@(Z,X).",
              "path@(X,Y) :- path@(X,a), path@(a,Y).", "path@(X,Y) :- path@(X,Z), path@(Z,Y), X \\= Y."});
    if (draft_.features.probabilistic_rules && random_.percent(20))
      add("?::path@(X,Y) :- path@(X,Z), path@(Z,Y).");
    if (random_.percent(25)) add("?::path@(" + print(draft_.value(Sort::symbol)) + ",a).");
    declare("path@(a,b)", 1);
  }

  void influence() {
    add_edges(false);
    add("?::source@(a). ?::source@(b). active@(X) :- source@(X).");
    add_some({"active@(Y) :- active@(X), edge@(X,Y).", "active@(X) :- edge@(X,Y), active@(Y).",
              "active@(Z) :- active@(X), edge@(X,Z), active@(Y), edge@(Y,Z), X \\= Y."});
    declare("active@(b)", 1);
  }

  /// Copies, inverses, and bodies whose atoms imply each other, as in an ontology.
  void hierarchy() {
    add_edges(false);
    add("?::kind@(a). link@(X,Y) :- edge@(X,Y). group@(X) :- kind@(X).");
    add("back@(Y,X) :- link@(X,Y). both@(X) :- group@(X), link@(X,Y).");
    for (int round = 0; round < 2; ++round) {
      add_some({"kind@(X) :- link@(X,_).", "group@(Y) :- link@(_,Y).", "kind@(X) :- group@(X).",
                "link@(X,Y) :- back@(Y,X).", "link@(X,Y) :- back@(X,Y).", "kind@(X) :- both@(X).",
                "both@(X) :- link@(X,Y), back@(Y,X), group@(Y).", "both@(X) :- kind@(X), group@(X).",
                "both@(X) :- link@(X,Y), link@(X,Z), edge@(X,X).", "?::back@(b,a).",
                "group@(X) :- group@(X)."});
    }
    declare("link@(a,b)", 1);
    declare("group@(a)", 1);
    declare("both@(a)", 1);
  }

  /// Stratified only once ground, or not at all if the moves make a cycle.
  void game() {
    add_edges(!draft_.features.negative_loops);
    add(random_.pick({"wins@(X) :- edge@(X,Y), \\+wins@(Y).", "?::wins@(X) :- edge@(X,Y), not wins@(Y).",
                      "wins@(X) :- edge@(X,Y), \\+ (edge@(Y,Z), \\+wins@(Z)).",
                      "wins@(X) :- edge@(X,Y), wins@(Y). wins@(X) :- edge@(X,Y), \\+wins@(Y)."}));
    declare("wins@(a)", 1, false);
  }

  void time_steps() {
    const std::string step = " :- T > 0, S is T - 1, ";
    add("?::state@(0). ?::state@(T)" + step + "state@(S).");
    if (may_negate_rules()) add("?::state@(T)" + step + "\\+state@(S).");
    declare_with_input("state@(2)");
  }

  void counter() {
    add("?::count@(0). ?::count@(1).");
    add_some({"?::count@(M) :- count@(N), N < 3, M is N + 1.", "count@(M) :- count@(N), M is (N + 2) mod 4.",
              "count@(S) :- count@(M), count@(N), S is M + N, S =< 3.",
              "?::count@(M) :- count@(N), append([N],[1,2],L), max_list(L,M).",
              "count@(M) :- count@(N), min_list([N,1],K), sum_list([K,2],M)."});
    declare("count@(1)", 1, false);
  }

  void weights() {
    add("weight@(a,?). weight@(b,?). P::drawn@(X) :- weight@(X,P).");
    if (random_.percent(40)) add("weight@(a,0.25).");
    declare("drawn@(a)", 1);
  }

  void list_walk() {
    add("?::good@(X).");
    add(random_.pick({"walk@([]). walk@([H|T]) :- good@(H), walk@(T).",
                      "walk@([H|_]) :- good@(H). ?::walk@([_|T]) :- walk@(T).",
                      "walk@(L) :- append(_,[X,Y|_],L), good@(X), good@(Y).",
                      "P::walk@(L) :- length(L,N), P is 1 / (N + 1)."}));
    declare_with_input("walk@([a,b,a])");
  }

  void routes() {
    add_edges(false);
    add("route@(X,[X]) :- edge@(X,_).");
    add("route@(Y,[Y|L]) :- route@(X,L), edge@(X,Y), length(L,N), N < 3, \\+member(Y,L).");
    declare("route@(b,[b,a])", 1, false);
  }

  /// Lists whose items the callee fills in.
  void blanks() {
    add("0.3::pick@(N,a); 0.6::pick@(N,b). from@(_,[]). from@(N,[X|T]) :- pick@(N,X), M is N + 1, "
        "from@(M,T).");
    add("turn@([],L,L). turn@([X|T],Done,L) :- turn@(T,[X|Done],L).");
    add("spell@([],io(N,N)). spell@([X|T],io(I,O)) :- pick@(I,X), M is I + 1, spell@(T,io(M,O)).");
    add("part@(N,d([X|T],T)) :- pick@(N,X). glue@(d(A,B),d(B,C),d(A,C)).");
    add_some({"word@(L) :- between(1,2,N), length(L,N), from@(0,L).", "word@(L) :- L = [X,_,X], from@(0,L).",
              "word@(L) :- length(L,2), turn@(L,[],R), from@(1,R).",
              "word@([X,Y]) :- spell@([X,Y,a],io(0,_)).",
              "word@(L) :- glue@(D,E,d(L,[])), part@(0,D), part@(1,E).",
              "word@(L) :- length(T,2), append([a],T,L), \\+ from@(0,[b|T]), from@(0,L).",
              "word@(L) :- length(L,3), member(b,L), from@(0,L)."});
    if (draft_.features.evidence) add(random_.pick({"evidence(pick@(0,a)).", "evidence(pick@(1,b),false)."}));
    declare("word@([a,b])", 1, false);
  }

  /// Answers that leave variables open, or tie them together.
  void aliases() {
    add_edges(false);
    add("same@(X,X). any@(_,_). wrap@(X,f(X)).");
    add("mode@(X,a) :- var(X), edge@(X,_). mode@(X,b) :- nonvar(X), edge@(_,X).");
    add("lone@(X,Y) :- \\+ edge@(X,Y), edge@(a,X), edge@(_,Y).");
    add_some({"tie@(X,Y) :- same@(X,Y), edge@(X,Y).", "tie@(X,Y) :- any@(X,_), edge@(X,Y).",
              "tie@(X,Y) :- wrap@(X,T), wrap@(Z,T), edge@(Z,Y).", "tie@(X,Y) :- mode@(X,Y).",
              "tie@(X,Y) :- edge@(Z,_), same@(X,Z), mode@(X,Y).", "tie@(X,X) :- lone@(X,X).",
              "tie@(X,Y) :- same@(X,Y), lone@(X,Y).", "tie@(X,Y) :- wrap@(X,T), \\+ ground(T), edge@(X,Y).",
              "tie@(X,Y) :- same@(X,Z), tie@(Z,U), edge@(U,Y). tie@(X,X) :- edge@(X,_)."});
    declare("tie@(a,b)", 1, false);
  }

  /// Aggregates over solutions that depend on each other, and over earlier steps of themselves.
  void tallies() {
    closure();
    add_some({"tally@(X,N) :- edge@(X,_), aggregate_all(count,path@(X,_),N).",
              "tally@(a,N) :- findall(Y,path@(a,Y),L), length(L,N).",
              "tally@(X,N) :- findall(Y,path@(a,Y),L), nth0(N,L,X).",
              "tally@(b,M) :- aggregate_all(max(N),(edge@(X,_), aggregate_all(count,edge@(X,_),N)),M).",
              ("tally@(c,N) :- step@(2,N). ?::step@(0,1). ?::step@(0,2). "
               "?::step@(T,N) :- T > 0, S is T - 1, aggregate_all(sum(M),step@(S,M),N).")});
    if (draft_.features.evidence) add(random_.pick({"evidence(edge@(a,b)).", "evidence(path@(b,a),false)."}));
    declare("tally@(a,1)", 2, false);
  }

  /// Sums that are decimals only once they are rounded.
  void fares() {
    add("?::coin@(0.1). ?::coin@(0.2). ?::coin@(0.7). paid@(S) :- coin@(X), coin@(Y), X < Y, S is X + Y.");
    add_some({"fare@(0) :- paid@(0.3).", "fare@(1) :- paid@(S), S >= 0.8.",
              "fare@(N) :- paid@(S), N is sign(S - 0.3) + 1.",
              "fare@(N) :- paid@(S), N is float_integer_part(S * 3).",
              "P::fare@(2) :- paid@(S), P is float_fractional_part(S * 2)."});
    declare("fare@(1)", 1, false);
  }

  bool may_negate_rules() const { return draft_.features.negation && !draft_.features.depth; }

 private:
  std::string expand(std::string_view text) {
    std::string result;
    for (const char character : text) {
      if (character == '?') {
        result += print(draft_.probability());
      } else {
        result += character == '@' ? suffix_ : std::string(1, character);
      }
    }
    return result;
  }

  void add(std::string_view text) { draft_.add_text(expand(text)); }

  void add_some(std::initializer_list<const char*> rules) {
    for (std::size_t count = random_.between(1, 2); count > 0; --count) add(random_.pick(rules));
  }

  void declare(std::string_view witness, std::size_t level, bool is_open = true) {
    const Term atom = parse_term(expand(witness));
    draft_.predicates.push_back({atom, {atom}, level, false, is_open});
  }

  void declare_with_input(std::string_view witness) {
    declare(witness, 1, false);
    draft_.predicates.back().needs_input = true;
  }

  void add_edges(bool is_acyclic) {
    add("?::edge@(a,b).");
    declare("edge@(a,b)", 0, false);
    const std::size_t node_count = draft_.symbol_count + random_.below(3);
    for (std::size_t count = random_.between(2, 2 * node_count); count > 0; --count) {
      const auto from = static_cast<char>('a' + random_.below(node_count));
      const auto to = static_cast<char>('a' + random_.below(node_count));
      if (is_acyclic && from >= to) continue;
      add(std::string(random_.percent(85) ? "?::" : "") + "edge@(" + from + ',' + to + ").");
    }
  }

  Draft& draft_;
  Random& random_;
  const std::string suffix_;
};

}  // namespace

void add_motif(Draft& draft) {
  Motif motif(draft);
  std::vector<void (Motif::*)()> kinds{&Motif::closure, &Motif::closure, &Motif::influence,
                                       &Motif::hierarchy};
  const Features& features = draft.features;
  if (motif.may_negate_rules()) kinds.push_back(&Motif::game);
  if (features.probabilistic_rules) kinds.push_back(&Motif::weights);
  if (features.numbers) kinds.insert(kinds.end(), {&Motif::time_steps, &Motif::counter, &Motif::fares});
  if (features.lists) kinds.insert(kinds.end(), {&Motif::list_walk, &Motif::routes});
  if (features.open_terms)
    kinds.insert(kinds.end(), {&Motif::blanks, &Motif::blanks, &Motif::aliases, &Motif::aliases});
  if (features.aggregates) kinds.insert(kinds.end(), 3, &Motif::tallies);
  (motif.*draft.random.pick(kinds))();
}

}  // namespace maybelog::oracle
