// Dynamic programming along the edges of a network. Worlds that agree on which frontier nodes lead to which
// behave alike from there on, so they merge into one state, and cycles need no unrolling.
//
// All answers share one sweep. Plain states carry their probability forwards. Where a target is about to be
// forgotten, each plain state spawns a tracking state, which keeps the target's column. It does not say which
// target that was, so those of different answers merge. A backward pass finds the chance that each tracking
// state ends with its target holding, and an answer sums those chances over the states that it spawned.
#include "count/sweep/sweep.hpp"

#include <cassert>

#include "count/sweep/layer.hpp"
#include "count/sweep/order.hpp"
#include "count/sweep/plan.hpp"

namespace maybelog::count::sweep {
namespace {

using Columns = State::Columns;

/// An order is not tried if its cost is this many times the work that is left.
constexpr double cost_error = 4;
/// If no order that fits a state is found with so much work allowed, more is unlikely to find one.
constexpr std::uint64_t thorough_search = 100'000'000;

/// Whatever leads to an open edge's tail now leads to all that its head does.
State add_edges(State state, const Transition::Outcome& outcome) {
  for (const Transition::Edge& edge : outcome.open_edges) {
    state = state | ((state.rows_with(edge.tail) | State(edge.from_source)) & state.row(edge.head_row));
  }
  return state;
}

/// Once a row leads to the `decisive` column, its other bits cannot matter.
State keep_only(const State& state, Columns decisive) {
  return state & ~(state.rows_with(decisive) & static_cast<Columns>(~decisive));
}

class Sweep {
 public:
  Sweep(const Network& network, std::span<const Transition> transitions, Work& work)
      : transitions_(transitions),
        work_(work),
        has_evidence_(network.has_evidence()),
        targets_ahead_(network.targets.size()) {}

  /// By target: the probabilities that the evidence holds with it, and without it.
  std::vector<Chance> run() && {
    std::vector<Chance> answers(targets_ahead_, Chance{});
    plain_.number_of(State());
    weights_.push_back(Number::one());
    for (const Transition& transition : transitions_) {
      Record& record = records_.emplace_back();
      for (const Transition::Departure& departure : transition.departures)
        record.spawns.push_back(spawn(transition, departure));
      targets_ahead_ -= transition.departures.size();
      record.successors = advance(tracking_, transition);
      if (targets_ahead_ > 0) advance_plain(transition);
    }
    assert(targets_ahead_ == 0);
    sum_backwards(answers);
    return answers;
  }

 private:
  struct Spawn {
    std::uint32_t state;
    Number weight;
  };
  /// What the backward pass needs to know of a step.
  struct Record {
    std::vector<FlatArray<Spawn>> spawns;  ///< By departure
    FlatArray<std::uint32_t> successors;   ///< By tracking state and outcome
  };

  /// Drops whatever cannot matter any more, so that more states merge.
  State reduce(State state, const Transition& transition) const {
    const Columns holding = state.holding();
    state = (state & static_cast<Columns>(~holding)) | State(holding);
    if (has_evidence_) return keep_only(state, transition.forbidden);
    return (holding & State::target) != 0 ? State(State::target) : keep_only(state, State::target);
  }

  /// The state after one outcome of a step.
  State successor(const State& before, const Transition& transition, const Transition::Outcome& outcome,
                  bool is_tracking) const {
    const State state =
        reduce(add_edges(before | transition.arrivals, outcome) & transition.kept, transition);
    const bool is_lost = (transition.source_is_done && state.holding() == 0) ||
                         (is_tracking && (state.used_columns() & State::target) == 0);
    return is_lost && !has_evidence_ ? State() : state;
  }

  static bool contradicts_evidence(const State& state, const Transition& transition) {
    return (state.holding() & transition.forbidden) != 0 ||
           (state.used_columns() & transition.required) != transition.required;
  }

  /// Replaces the layer by the next. Returns the number there of each state's successor under each outcome.
  FlatArray<std::uint32_t> advance(Layer& layer, const Transition& transition) {
    const bool is_tracking = &layer == &tracking_;
    const std::uint32_t size = layer.size();
    Layer& next = transition.keeps_states ? layer : spare_;
    if (!transition.keeps_states) next.clear(size);
    work_.budget().check_room(size * transition.outcomes.size() * sizeof(std::uint32_t));
    FlatArray<std::uint32_t> successors;
    std::uint32_t* after = successors.extend(size * transition.outcomes.size());
    for (std::uint32_t number = 0; number < size; ++number) {
      work_.spend(transition.outcomes.size());
      const State before = layer[number];
      for (const Transition::Outcome& outcome : transition.outcomes) {
        const State state = successor(before, transition, outcome, is_tracking);
        if (has_evidence_ && contradicts_evidence(state, transition)) {
          *after++ = Layer::none;
        } else if (transition.keeps_states && state == before) {
          *after++ = number;
        } else {
          next.request(state, after++);
        }
      }
    }
    next.flush();
    if (!transition.keeps_states) std::swap(layer, spare_);
    return successors;
  }

  void advance_plain(const Transition& transition) {
    const FlatArray<std::uint32_t> successors = advance(plain_, transition);
    std::swap(weights_, old_weights_);
    weights_.clear();
    work_.budget().check_room(plain_.size() * sizeof(Number));
    weights_.resize(plain_.size(), Number());
    const std::uint32_t* after = successors.begin();
    for (const Number weight : old_weights_) {
      pacer_.step();
      for (const Transition::Outcome& outcome : transition.outcomes) {
        if (*after != Layer::none) weights_[*after] += weight * outcome.weight;
        ++after;
      }
    }
  }

  FlatArray<Spawn> spawn(const Transition& transition, const Transition::Departure& departure) {
    FlatArray<Spawn> spawns;
    FlatArray<std::uint32_t> positions(tracking_.size() + plain_.size(), Layer::none);
    for (std::uint32_t number = 0; number < plain_.size(); ++number) {
      work_.spend(2);
      const State plain = plain_[number] | transition.arrivals;
      const State tracking = plain | (plain.rows_with(departure.column) & State::target);
      const std::uint32_t state = tracking_.number_of(reduce(tracking, transition));
      if (positions[state] == Layer::none) {
        positions[state] = static_cast<std::uint32_t>(spawns.size());
        spawns.push_back({state, Number()});
      }
      spawns[positions[state]].weight += weights_[number];
    }
    return spawns;
  }

  static void add_share(Chance& sum, Number weight, const Chance& chance) {
    sum.yes += weight * chance.yes;
    sum.no += weight * chance.no;
  }

  void sum_backwards(std::span<Chance> answers) {
    FlatArray<Chance> later;
    FlatArray<Chance> chances;
    for (std::uint32_t number = 0; number < tracking_.size(); ++number) {
      later.push_back((tracking_[number].holding() & State::target) != 0 ? Chance::always()
                                                                         : Chance::never());
    }
    for (std::size_t index = transitions_.size(); index-- > 0; std::swap(later, chances)) {
      const Transition& transition = transitions_[index];
      const Record& record = records_[index];
      chances.clear();
      for (const std::uint32_t* after = record.successors.begin(); after != record.successors.end();) {
        pacer_.step();
        Chance sum;
        for (const Transition::Outcome& outcome : transition.outcomes) {
          if (*after != Layer::none) add_share(sum, outcome.weight, later[*after]);
          ++after;
        }
        chances.push_back(sum);
      }
      for (std::size_t departure = 0; departure < transition.departures.size(); ++departure) {
        Chance& answer = answers[transition.departures[departure].target];
        for (const Spawn& spawn : record.spawns[departure])
          add_share(answer, spawn.weight, chances[spawn.state]);
      }
    }
  }

  std::span<const Transition> transitions_;
  Work& work_;
  bool has_evidence_;
  std::size_t targets_ahead_;

  Pacer pacer_{work_.budget()};
  Layer plain_{work_.budget()};
  Layer tracking_{work_.budget()};
  Layer spare_{work_.budget()};
  FlatArray<Number> weights_;  ///< By plain state
  FlatArray<Number> old_weights_;
  std::vector<Record> records_;  ///< By step
};

class Sweeper {
 public:
  explicit Sweeper(Attempt& attempt) : attempt_(attempt), networks_(find_networks(attempt)) {}

  void run() {
    for (const Network& network : networks_.shared) {
      const std::vector<Chance> answers = try_to_sweep(network);
      for (std::size_t index = 0; index < answers.size(); ++index) {
        attempt_.settle(network.targets[index].root, answers[index]);
      }
    }
    for (const Conjunction& conjunction : networks_.conjunctions) count(conjunction);
    if (!may_succeed_later_) attempt_.decline();
  }

 private:
  /// A conjunction fails at exactly one of its stages, or holds after the last.
  void count(const Conjunction& conjunction) {
    Chance joint;
    for (const Network& stage : conjunction.stages) {
      const std::vector<Chance> answers = try_to_sweep(stage);
      if (answers.empty()) return;
      joint = {answers.front().yes, joint.no + answers.front().no};
    }
    attempt_.settle(conjunction.root, conjunction.negated ? !joint : joint);
  }

  /// By target, or nothing if the network is too wide for a state or for the work that is left.
  std::vector<Chance> try_to_sweep(const Network& network) {
    Work& work = attempt_.work;
    const std::size_t rivals = networks_.shared.size() + networks_.conjunctions.size();
    const Order order = choose_order(network, work.allowed() / rivals, work);
    if (order.clusters.empty()) return {};
    const std::optional<std::vector<Transition>> transitions = plan_transitions(network, order.clusters);
    if (!transitions || order.cost > cost_error * static_cast<double>(work.left())) {
      may_succeed_later_ |= transitions || work.allowed() < thorough_search;
      return {};
    }
    std::vector<Chance> answers = Sweep(network, *transitions, work).run();
    for (std::size_t index = 0; index < answers.size(); ++index) {
      answers[index] = network.targets[index].from_node(answers[index]);
    }
    return answers;
  }

  Attempt& attempt_;
  Networks networks_;
  bool may_succeed_later_ = false;
};

}  // namespace

void count_by_sweep(Attempt& attempt) {
  Sweeper(attempt).run();
}

}  // namespace maybelog::count::sweep
