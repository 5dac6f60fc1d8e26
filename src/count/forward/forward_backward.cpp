// Evaluates the lineage in every world at once, a derivation at a time.
//
// Worlds that agree on all the atoms and coins that will still be read are one state, with the sum of their
// probabilities. Only states that can occur are kept, so exclusive atoms cost their number and not its power
// of two, and evidence makes the work smaller. A pass back over the same moves gives each state the
// probability of the evidence that is still to come, and with it every root its probability given all of the
// evidence.
#include "count/forward/forward_backward.hpp"

#include "base/key_numbers.hpp"
#include "count/forward/forward_plan.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

constexpr std::uint64_t planning_cost = 10;  // For each literal
constexpr std::uint64_t most_plans = 256;

/// States, each with the probability of reaching it.
struct Layer {
  void reset(std::size_t capacity) {
    numbers.clear(capacity);
    states.clear();
    masses.clear();
  }

  /// Returns the state's position.
  std::uint32_t add(std::uint64_t state, Number mass) {
    const std::uint32_t position =
        numbers.find_or_add(mix_hash(0, state), [&](std::uint32_t known) { return states[known] == state; });
    if (position < states.size()) return masses[position] += mass, position;
    states.push_back(state);
    masses.push_back(mass);
    return position;
  }

  KeyNumbers numbers;
  FlatArray<std::uint64_t> states;
  FlatArray<Number> masses;
};

class Passes {
 public:
  explicit Passes(Attempt& attempt) : attempt_(attempt), piece_(attempt.piece), work_(attempt.work) {
    layer_.add(0, Number::one());
  }

  void run(std::span<const Instruction> instructions) {
    for (const Instruction& instruction : instructions) {
      if (instruction.kind == Instruction::Kind::measure) measure(instruction);
      if (instruction.kind != Instruction::Kind::measure || instruction.freed != 0) advance(instruction);
    }
    go_back();
  }

 private:
  struct Move {
    std::uint32_t from;
    std::uint32_t to;
    std::uint32_t weight;  ///< In `weights_`
  };
  struct Stage {
    std::size_t first_move;
    std::size_t state_count;  ///< Before the moves
  };
  struct Measurement {
    std::uint32_t root;
    std::size_t stage;
    std::size_t first_sample;
  };
  struct Sample {
    Number mass;
    bool holds;
  };

  std::uint32_t add_weight(Number weight) {
    weights_.push_back(weight);
    return static_cast<std::uint32_t>(weights_.size() - 1);
  }

  /// Sets `branches_` to the ways in which the instruction's coin may fall, and the bits that each sets.
  void list_branches(const Instruction& instruction) {
    branches_.clear();
    const auto add = [&](std::uint64_t bits, Number weight) {
      if (!weight.is_zero()) branches_.emplace_back(bits, add_weight(weight));
    };
    const ChoiceId choice =
        instruction.coin.is_coin() ? piece_.lineage.choice(instruction.coin.coin()) : ChoiceId::none;
    if (choice == ChoiceId::none) {
      add(instruction.bits, piece_.chance(instruction.coin).yes);
      return add(0, piece_.chance(instruction.coin).no);
    }
    std::uint32_t coin = index_of(instruction.coin.coin());
    for (std::uint64_t bits = instruction.bits; bits != 0; bits &= bits - 1)
      add(bits & -bits, piece_.chances[coin++].yes);
    add(0, piece_.choices[index_of(choice)].rest);
  }

  void advance(const Instruction& instruction) {
    list_branches(instruction);
    const bool is_remembered = !measurements_.empty();
    if (is_remembered) stages_.push_back({moves_.size(), layer_.states.size()});
    next_.reset(layer_.states.size() * branches_.size());
    work_.spend(4);
    for (std::uint32_t from = 0; from < layer_.states.size(); ++from) {
      const std::uint64_t state = layer_.states[from];
      const auto move = [&](std::uint64_t bits, std::uint32_t weight) {
        work_.spend(1);
        const Number mass = weight == 0 ? layer_.masses[from] : layer_.masses[from] * weights_[weight];
        const std::uint32_t to = next_.add((state | bits) & ~instruction.freed, mass);
        if (is_remembered) moves_.push_back({from, to, weight});
      };
      if (instruction.holds_in(state) && (instruction.bits & ~state) != 0) {
        for (const auto& [bits, weight] : branches_) move(bits, weight);
      } else if (instruction.kind != Instruction::Kind::require || instruction.holds_in(state)) {
        move(0, 0);
      }
    }
    std::swap(layer_, next_);
  }

  void measure(const Instruction& instruction) {
    work_.spend(layer_.states.size());
    const bool needs_pass_back = piece_.given != Literal::always();
    if (needs_pass_back) measurements_.push_back({instruction.root, stages_.size(), samples_.size()});
    Chance joint;
    for (std::size_t index = 0; index < layer_.states.size(); ++index) {
      const Sample sample{layer_.masses[index], instruction.holds_in(layer_.states[index])};
      if (needs_pass_back) {
        samples_.push_back(sample);
      } else {
        (sample.holds ? joint.yes : joint.no) += sample.mass;
      }
    }
    if (!needs_pass_back) attempt_.settle(instruction.root, joint);
  }

  /// It costs less than the forward pass did, so it is not charged.
  void go_back() {
    Pacer pacer(work_.budget());
    std::vector<Number> ahead(layer_.states.size(), Number::one());
    std::vector<Number> earlier;
    for (; !measurements_.empty(); measurements_.pop_back()) {
      const Measurement& measurement = measurements_.back();
      for (; stages_.size() > measurement.stage; stages_.pop_back()) {
        earlier.assign(stages_.back().state_count, Number());
        for (; moves_.size() > stages_.back().first_move; moves_.pop_back()) {
          pacer.step();
          earlier[moves_.back().from] += weights_[moves_.back().weight] * ahead[moves_.back().to];
        }
        std::swap(ahead, earlier);
      }
      Chance joint;
      for (std::size_t index = 0; index < ahead.size(); ++index) {
        const Sample& sample = samples_[measurement.first_sample + index];
        (sample.holds ? joint.yes : joint.no) += sample.mass * ahead[index];
      }
      attempt_.settle(measurement.root, joint);
    }
  }

  Attempt& attempt_;
  const Piece& piece_;
  Work& work_;
  Layer layer_{KeyNumbers(work_.budget())};
  Layer next_{KeyNumbers(work_.budget())};
  std::vector<Number> weights_{Number::one()};
  std::vector<std::pair<std::uint64_t, std::uint32_t>> branches_;

  // From the first root on, and only with evidence:
  FlatArray<Stage> stages_;
  FlatArray<Move> moves_;
  std::vector<Measurement> measurements_;
  FlatArray<Sample> samples_;
};

}  // namespace

void count_forward_backward(Attempt& attempt) {
  const Piece& piece = attempt.piece;
  if (has_cycle(piece.lineage)) return attempt.decline();
  // Each bit saved halves the states, which is worth a quarter of the work until the states are few.
  const std::uint64_t cost_of_plan = planning_cost * piece.size();
  std::optional<ForwardPlan> best;
  for (unsigned variant = 0; variant < most_plans; ++variant) {
    attempt.work.spend(cost_of_plan);
    std::optional<ForwardPlan> plan = plan_forward(piece, variant);
    if (plan && (!best || plan->cost < best->cost)) best = std::move(plan);
    if (!best) return attempt.decline();
    const double worthwhile = std::min(best->cost, static_cast<double>(attempt.work.allowed())) / 4;
    if (static_cast<double>(attempt.work.spent() + cost_of_plan) > worthwhile) break;
  }
  Passes(attempt).run(best->instructions);
}

}  // namespace maybelog::count
