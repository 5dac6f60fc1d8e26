// Follows a depth-first order of the atoms, but does at once whatever frees a bit or needs no new one.
#include "count/forward/forward_plan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>

#include "count/diagrams/coin_order.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

using Kind = Instruction::Kind;

/// The atoms of a longer derivation are better taken one by one, as they come.
constexpr std::ptrdiff_t most_atoms_at_once = 12;

/// A derivation, an observation or a root. Those of one head are adjacent.
struct Action {
  Kind kind;
  std::uint32_t head;  ///< A node; for a root, its number
  Derivation body;
  std::uint32_t missing = 0;  ///< Atoms of the body that are not complete
  bool is_done = false;
};

struct Variable {
  std::uint64_t bit = 0;
  std::uint32_t first_action = 0;  ///< Of an atom's derivations
  std::uint32_t action_count = 0;
  std::uint32_t undone = 0;
  std::uint32_t unready = 0;
  std::span<const std::uint32_t> readers;  ///< Without those at either end that are done
  bool is_ending = false;                  ///< All that is left to read it is one head.
};

class Planner {
 public:
  Planner(const Piece& piece, unsigned variant)
      : piece_(piece),
        observations_(conjuncts_of(piece.lineage, piece.given)),
        variables_(node_limit(piece.lineage)) {
    std::vector<Literal> outputs = observations_;
    outputs.insert(outputs.end(), piece.roots.begin(), piece.roots.end());
    for (const Literal literal : depth_first_order(piece.lineage, outputs, variant)) {
      if (!literal.is_coin()) add_atom(literal.atom());
    }
    for (const Literal& observed : observations_) actions_.push_back({Kind::require, 0, {&observed, 1}});
    for (std::uint32_t root = 0; root < piece.roots.size(); ++root) {
      actions_.push_back({Kind::measure, root, {&piece.roots[root], 1}});
    }
    link_readers();
  }

  std::optional<ForwardPlan> run() {
    for (std::uint32_t action = 0; action < actions_.size() && fits_; ++action) {
      urgent_.push_back(action);
      while (fits_ && (!urgent_.empty() || !candidates_.empty())) {
        const bool is_urgent = !urgent_.empty();
        std::vector<std::uint32_t>& source = is_urgent ? urgent_ : candidates_;
        Action& next = actions_[source.back()];
        source.pop_back();
        if (!next.is_done && next.missing == 0 && (is_urgent || is_cheap(next))) perform(next);
      }
    }
    return fits_ ? std::optional(std::move(plan_)) : std::nullopt;
  }

 private:
  void add_atom(AtomId atom) {
    std::vector<Derivation> bodies;
    for (const Derivation body : piece_.lineage.derivations(atom)) {
      const bool is_long = std::ranges::count_if(body, std::not_fn(&Literal::is_coin)) > most_atoms_at_once;
      bodies.push_back(is_long ? by_failures(body) : body);
    }
    for (const Derivation body : bodies) add_derivation(node_of(Literal(atom)), body);
  }

  /// A body that says the same: that a new atom, which any failing literal derives, does not hold.
  Derivation by_failures(Derivation body) {
    const auto failure = static_cast<std::uint32_t>(variables_.size());
    variables_.resize(failure + 2);
    for (const Literal literal : body) add_derivation(failure, {&made_.emplace_back(!literal), 1});
    return {&made_.emplace_back(!literal_at(failure)), 1};
  }

  void add_derivation(std::uint32_t head, Derivation body) {
    Variable& variable = variables_[head];
    if (variable.action_count == 0) variable.first_action = static_cast<std::uint32_t>(actions_.size());
    variable.undone = ++variable.action_count;
    actions_.push_back({Kind::derive, head, body});
  }

  void link_readers() {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> reads;
    for (std::uint32_t index = 0; index < actions_.size(); ++index) {
      Action& action = actions_[index];
      for (const Literal literal : action.body) {
        reads.emplace_back(node_of(literal), index);
        action.missing += variables_[node_of(literal)].undone > 0 ? 1 : 0;
      }
      if (action.kind == Kind::derive && action.missing > 0) ++variables_[action.head].unready;
    }
    readers_ = Graph(variables_.size(), reads);
    for (std::uint32_t node = 0; node < variables_.size(); ++node)
      variables_[node].readers = readers_.targets(node);
  }

  bool is_cheap(const Action& action) const {
    if (action.kind != Kind::derive) return true;
    const Variable& head = variables_[action.head];
    const bool is_only_tested = actions_[head.readers.front()].kind != Kind::derive;
    return head.bit != 0 || (is_only_tested && head.unready == 0) ||
           std::ranges::any_of(action.body,
                               [&](Literal literal) { return variables_[node_of(literal)].is_ending; });
  }

  void perform(Action& action) {
    action.is_done = true;
    Instruction instruction{.kind = action.kind, .root = action.head};
    for (const Literal literal : action.body) {
      Variable& variable = variables_[node_of(literal)];
      if (literal.is_coin() && variable.bit == 0) {
        const bool is_private =
            variable.readers.size() == 1 && piece_.lineage.choice(literal.coin()) == ChoiceId::none;
        if (is_private && action.kind == Kind::derive && !instruction.coin.is_coin()) {
          instruction.coin = literal;
          continue;
        }
        toss(piece_.first_of_choice(literal.coin()));
      }
      instruction.mask |= variable.bit;
      // A constant has no bit, and a value outside the mask is never met.
      instruction.value |= literal.is_negated() ? 0 : literal == Literal::never() ? 1 : variable.bit;
    }
    if (action.kind == Kind::derive) instruction.bits = derive(variables_[action.head]);
    for (const Literal literal : action.body) instruction.freed |= release(variables_[node_of(literal)]);
    emit(instruction);
  }

  /// The readers of a choice come next: one row of a table of probabilities is done before the next is
  /// tossed.
  void toss(CoinId first) {
    const ChoiceId choice = piece_.lineage.choice(first);
    const std::uint32_t size = choice == ChoiceId::none ? 1 : piece_.choices[index_of(choice)].size;
    Instruction instruction{.kind = Kind::toss, .coin = Literal(first)};
    for (std::uint32_t offset = 0; offset < size; ++offset) {
      Variable& coin = variables_[node_of(Literal(id_at<CoinId>(index_of(first) + offset)))];
      instruction.bits |= coin.bit = take_bit();
      if (coin.readers.empty()) instruction.freed |= coin.bit;
      std::vector<std::uint32_t>& queue = size > 1 ? urgent_ : candidates_;
      queue.insert(queue.end(), coin.readers.begin(), coin.readers.end());
    }
    emit(instruction);
  }

  /// Returns the head's bit.
  std::uint64_t derive(Variable& head) {
    if (head.bit == 0) {
      head.bit = take_bit();
      propose_derivations(head);
    }
    if (--head.undone > 0) return head.bit;
    for (const std::uint32_t reader : head.readers) {
      Action& action = actions_[reader];
      if (--action.missing > 0) continue;
      (action.kind == Kind::derive ? candidates_ : urgent_).push_back(reader);
      if (action.kind == Kind::derive && --variables_[action.head].unready == 0)
        propose_derivations(variables_[action.head]);
    }
    release(head);
    return head.bit;
  }

  void propose_derivations(const Variable& head) {
    for (std::uint32_t offset = head.action_count; offset-- > 0;)
      candidates_.push_back(head.first_action + offset);
  }

  /// Returns the variable's bit if nothing is left to read it.
  std::uint64_t release(Variable& variable) {
    std::span<const std::uint32_t>& readers = variable.readers;
    while (!readers.empty() && actions_[readers.front()].is_done) readers = readers.subspan(1);
    while (!readers.empty() && actions_[readers.back()].is_done) readers = readers.first(readers.size() - 1);
    if (readers.empty()) return variable.bit;
    if (!variable.is_ending && actions_[readers.front()].head == actions_[readers.back()].head) {
      variable.is_ending = true;
      candidates_.insert(candidates_.end(), readers.begin(), readers.end());
    }
    return 0;
  }

  std::uint64_t take_bit() {
    const std::uint64_t lowest_free = ~taken_ & (taken_ + 1);
    fits_ &= lowest_free != 0;
    taken_ |= lowest_free;
    return lowest_free;
  }

  void emit(const Instruction& instruction) {
    plan_.instructions.push_back(instruction);
    plan_.cost += std::ldexp(1, std::popcount(taken_));
    taken_ &= ~instruction.freed;
  }

  const Piece& piece_;
  std::vector<Literal> observations_;
  std::deque<Literal> made_;  ///< The bodies that `by_failures` has made
  std::vector<Action> actions_;
  std::vector<Variable> variables_;  ///< By node
  Graph readers_;

  std::vector<std::uint32_t> urgent_;      ///< Actions to perform if they are ready
  std::vector<std::uint32_t> candidates_;  ///< The same, if they are also cheap
  std::uint64_t taken_ = 0;
  bool fits_ = true;
  ForwardPlan plan_;
};

}  // namespace

std::optional<ForwardPlan> plan_forward(const Piece& piece, unsigned variant) {
  return Planner(piece, variant).run();
}

}  // namespace maybelog::count
