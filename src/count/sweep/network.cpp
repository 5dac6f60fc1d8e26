#include "count/sweep/network.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <map>

#include "count/choice_sums.hpp"
#include "count/sweep/links.hpp"

namespace maybelog::count::sweep {
namespace {

/// A factor lists every joint value of its variables, so a longer condition is cut into a chain.
constexpr std::size_t longest_condition = 3;
/// For each joint value of a factor's variables.
constexpr std::uint64_t case_work = 4;

class NetworkBuilder {
 public:
  NetworkBuilder(const Piece& piece, EdgeList list, Work& work)
      : piece_(piece), list_(std::move(list)), work_(work) {
    using enum Variable::Kind;
    for (const EdgeList::Vertex& vertex : list_.vertices) {
      const Variable::Kind if_unguessed = vertex.is_asked ? goal : unguessed;
      network_.variables.push_back({vertex.observed     ? observed
                                    : vertex.is_guessed ? guessed
                                                        : if_unguessed,
                                    vertex.isolates_node});
    }
  }

  Network run(std::span<const std::uint32_t> roots) && {
    for (EdgeList::Edge& edge : list_.edges) {
      shorten_condition(edge);
      add_edge(edge);
    }
    add_coins();
    // This factor also makes sure that there is something to join.
    add_factor({},
               [&](const auto& /*holds*/) { return list_.is_contradictory ? Chance{} : Chance::never(); });
    add_targets(roots);
    return std::move(network_);
  }

 private:
  using Test = EdgeList::Test;

  VariableId add_variable(Variable::Kind kind) {
    network_.variables.push_back({kind});
    return static_cast<VariableId>(network_.variables.size() - 1);
  }
  std::optional<bool> observed(VariableId variable) const {
    return variable < list_.vertices.size() ? list_.vertices[variable].observed : std::nullopt;
  }
  bool has_value(VariableId variable) const { return network_.variables[variable].has_value(); }

  /// `weigh(holds)` gives the weights with the edge open and closed, where `holds(test)` says whether the
  /// values at hand pass a test. It may test the factor's scope, and any variable that is observed.
  template <typename Weigh>
  void add_factor(Factor factor, const Weigh& weigh) {
    std::vector<VariableId>& scope = factor.scope;
    std::ranges::sort(scope);
    scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
    std::uint32_t known = 0;
    std::uint32_t known_values = 0;
    for (std::size_t position = 0; position < scope.size(); ++position) {
      const VariableId variable = scope[position];
      if (!has_value(variable) || observed(variable)) known |= 1U << position;
      if (observed(variable) == true) known_values |= 1U << position;
      Uses& uses = network_.variables[variable].uses;
      uses = uses + factor.uses_of(variable);
    }
    work_.spend(case_work << scope.size());
    factor.cases.reserve(std::size_t{2} << (scope.size() - std::popcount(known)));
    for (std::uint32_t values = 0; values < 1U << scope.size(); ++values) {
      if ((values & known) != known_values) continue;
      const Chance open = weigh([&](Test test) {
        if (observed(test.variable)) return observed(test.variable) == test.value;
        const auto position = std::ranges::find(scope, test.variable) - scope.begin();
        return (values >> position & 1) == (test.value ? 1 : 0);
      });
      if (!open.no.is_zero()) factor.cases.push_back({values, false, open.no});
      if (!open.yes.is_zero()) factor.cases.push_back({values, true, open.yes});
    }
    network_.factors.push_back(std::move(factor));
  }

  void add_edge(const EdgeList::Edge& edge) {
    assert(edge.head != edge.tail);
    Factor factor{.head = observed(edge.head) == false ? no_variable : edge.head,
                  .tail = edge.tail,
                  .is_two_way = edge.is_two_way};
    factor.scope.reserve(2 + edge.condition.size());
    for (const VariableId end : {factor.head, factor.tail}) {
      if (end != no_variable) factor.scope.push_back(end);
    }
    for (const Test test : edge.condition) {
      if (!observed(test.variable)) factor.scope.push_back(test.variable);
    }
    add_factor(std::move(factor), [&](const auto& holds) {
      const auto is_false = [&](VariableId end) {
        return end != no_variable && has_value(end) && holds(Test{end, false});
      };
      const bool is_idle = is_false(edge.tail) && (!edge.is_two_way || is_false(edge.head));
      if (is_idle || !std::ranges::all_of(edge.condition, holds)) return Chance::never();
      // An open edge from a true atom to a false one is impossible.
      return is_false(edge.head) || is_false(edge.tail) ? Chance{Number(), edge.chance.no} : edge.chance;
    });
  }

  void shorten_condition(EdgeList::Edge& edge) {
    while (edge.condition.size() > longest_condition) {
      const VariableId part = add_variable(Variable::Kind::guessed);
      const auto start = edge.condition.end() - longest_condition;
      add_edge({part, no_variable, {start, edge.condition.end()}});
      edge.condition.erase(start, edge.condition.end());
      edge.condition.push_back({part, true});
    }
  }

  void add_weights(VariableId variable, Number if_true, Number if_false) {
    add_factor({{variable}}, [&](const auto& holds) {
      return Chance{Number(), holds(Test{variable, true}) ? if_true : if_false};
    });
  }

  void add_coins() {
    std::map<ChoiceId, std::map<CoinId, VariableId>> choices;
    for (VariableId variable = 0; variable < list_.vertices.size(); ++variable) {
      const EdgeList::Vertex& vertex = list_.vertices[variable];
      if (!vertex.is_asked && network_.variables[variable].uses.all == 0) continue;
      if (vertex.chance) {
        add_weights(variable, vertex.chance->yes, vertex.chance->no);
      } else if (vertex.literal.is_coin()) {
        choices[piece_.lineage.choice(vertex.literal.coin())][vertex.literal.coin()] = variable;
      }
    }
    if (choices.empty()) return;
    ChoiceSums sums(piece_);
    for (const auto& [choice, alternatives] : choices) add_choice(alternatives, sums);
  }

  /// Each alternative has a factor of its own, so that a choice among many edges does not tie their ends
  /// together. One more factor stands for all the alternatives that the network does not use.
  void add_choice(const std::map<CoinId, VariableId>& alternatives, ChoiceSums& sums) {
    const VariableId choice = add_variable(Variable::Kind::choice);
    std::vector<CoinId> coins;
    for (const auto& alternative : alternatives) {
      const Number weight = piece_.chance(coins.emplace_back(alternative.first)).yes;
      add_factor({{alternative.second, choice}}, [&](const auto& holds) {
        const bool is_taken = holds(Test{choice, true});
        if (!holds(Test{alternative.second, is_taken})) return Chance{};
        return Chance{Number(), is_taken ? weight : Number::one()};
      });
    }
    add_weights(choice, sums.none_of(coins), Number::one());
  }

  void add_targets(std::span<const std::uint32_t> roots) {
    for (const Test root : list_.roots) {
      Variable& variable = network_.variables[root.variable];
      if (variable.kind == Variable::Kind::goal) {
        ++variable.uses.all;
        ++variable.uses.as_tail;
      }
      if (variable.uses.all == 0) add_weights(root.variable, Number::one(), Number::one());
    }
    // Only a join takes a variable out of a scope, so each must be in two factors.
    for (VariableId variable = 0; variable < network_.variables.size(); ++variable) {
      if (network_.variables[variable].uses.all == 1) add_weights(variable, Number::one(), Number::one());
    }
    std::vector<std::uint32_t> factor_of(network_.variables.size());
    for (std::uint32_t factor = 0; factor < network_.factors.size(); ++factor) {
      for (const VariableId variable : network_.factors[factor].scope) factor_of[variable] = factor;
    }
    for (std::size_t index = 0; index < roots.size(); ++index) {
      const Test root = list_.roots[index];
      network_.targets.push_back({roots[index], root.variable, !root.value, factor_of[root.variable]});
    }
  }

  const Piece& piece_;
  EdgeList list_;
  Work& work_;
  Network network_;
};

}  // namespace

Network build_network(const Piece& piece, const Roles& roles, std::span<const std::uint32_t> roots,
                      Work& work) {
  EdgeList list = list_edges(piece, roles, roots, work);
  const double two_way_share = simplify_links(list);
  Network network = NetworkBuilder(piece, std::move(list), work).run(roots);
  network.two_way_share = two_way_share;
  return network;
}

}  // namespace maybelog::count::sweep
