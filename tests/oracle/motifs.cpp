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
  if (features.numbers) kinds.insert(kinds.end(), {&Motif::time_steps, &Motif::counter});
  if (features.lists) kinds.insert(kinds.end(), {&Motif::list_walk, &Motif::routes});
  (motif.*draft.random.pick(kinds))();
}

}  // namespace maybelog::oracle
