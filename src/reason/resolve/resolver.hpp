// Tabled resolution: Prolog's search, from the left and depth first, except that a call is run only once.
//
// A new call runs to the end before its caller goes on, so negations and aggregates see all its answers. A
// call that is still running cannot do that. Its caller is saved as a consumer, and is resumed with each
// answer that comes. Calls that wait for each other so are completed together, by the oldest of them, their
// leader.
//
// Whatever may hold in some world counts as an answer, and each success of a rule is an instance in the
// model, as the joins would have made it. All state is in stacks of our own, so a recursion may be as deep as
// its data.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "reason/resolve/chain.hpp"
#include "reason/resolve/implied.hpp"
#include "reason/resolve/resolve.hpp"
#include "reason/resolve/subgoals.hpp"
#include "reason/resolve/term_builtins.hpp"

namespace maybelog::reason {

class Resolver {
 public:
  Resolver(Model& model, const Counter& counter, Context& context);

  void answer(const Request& request);
  /// From now on, derives only what is possible given the evidence, which must have been answered.
  void assume_evidence();

 private:
  /// A subgoal that is running its rules, or a consumer that has been resumed.
  struct Frame {
    SubgoalId subgoal;
    std::span<const std::uint32_t> untried;  // Rules
    Unifier::Mark start;                     // The variables of the rule are the first cells after it
    std::uint32_t first_choice;
    std::uint32_t first_premise;
    std::uint32_t first_due;
    std::uint32_t first_item;
    SubgoalId outer;  // The running subgoal of the same predicate that this one hides
    std::uint32_t rule = 0;
    std::uint32_t first_waiting = 0;  // All goals before this one have succeeded
    std::uint32_t item_width = 0;
    bool is_consumer = false;
    std::uint32_t round = 0;     // How often its consumer has been resumed
    bool has_succeeded = false;  // Its last goal has, so the next is to start
  };

  /// The alternatives of a goal that has started.
  struct ChoicePoint {
    enum class Kind : std::uint8_t { rows, candidates, answers, solutions, absence };

    Kind kind;
    std::uint32_t position;
    std::uint64_t next;
    std::uint64_t end;
    SubgoalId producer = SubgoalId::none;
    Solutions solutions;
    std::size_t floor = 0;  // Of its candidates, or of the values of its solutions
    Unifier::Mark mark{};
  };

  struct Consumer {
    SubgoalId owner;
    SubgoalId producer;
    std::uint32_t rule;
    std::uint32_t position;
    std::vector<Value> cells;
    std::vector<Row> premises;
    std::size_t consumed = 0;
    bool is_due = false;
    std::uint32_t rounds = 0;
  };

  const Rule& rule_of(const Frame& frame) const { return rules_.rules[frame.rule]; }
  /// For each goal, the row that it has matched: any for a built-in, and `no_row` while it waits.
  std::span<Row> premises_of(const Frame& frame) {
    return {premises_.data() + frame.first_premise, rule_of(frame).body.size()};
  }
  const Aggregate* aggregate_of(const Frame& frame) {
    return code_[subgoals_[frame.subgoal].predicate].aggregate;
  }
  std::optional<bool> truth(Fact fact) const;

  // The search, in resolver.cpp. A reference to a frame lasts until another is pushed.
  Frame& push_frame(SubgoalId subgoal, std::span<const std::uint32_t> rules);
  void start_rule(Frame& frame);
  void start_next_goal(Frame& frame);
  std::uint32_t first_to_try(const Frame& frame);
  void push_choice(Frame& frame, ChoicePoint choice);
  void backtrack(Frame& frame);
  Row try_alternative(const Frame& frame, const ChoicePoint& choice, std::uint64_t alternative);
  void pop_choice(Frame& frame);
  void finish(Frame& frame);
  void resume_consumer();
  void complete(SubgoalId leader);

  // Answers, in answers.cpp.
  void derive(Frame& frame);
  std::optional<Row> pick_coin(Frame& frame);
  Subgoals::Added add_answer(SubgoalId id, Tuple answer);
  std::size_t line_of(const Frame& frame);
  void order_answers(SubgoalId id);

  // Goals, in goals.cpp. Each returns false if the goal must wait. `follows_call` says that one to its left
  // does.
  bool start_goal(Frame& frame, std::uint32_t position, bool follows_call);
  bool start_builtin(Frame& frame, std::uint32_t position, bool follows_call);
  bool can_be_decided_later(const Frame& frame, std::uint32_t position);
  void start_lookup(Frame& frame, std::uint32_t position);
  bool start_call(Frame& frame, std::uint32_t position, bool follows_call);
  bool start_negation(Frame& frame, std::uint32_t position, PredicateId negated);
  /// The subgoal for `tuple_`. Nothing if it is new, and has been given a frame.
  std::optional<SubgoalId> find_or_start(PredicateId predicate, Wanted wanted, const Atom* site);
  std::uint8_t abstract_growth(PredicateId predicate);
  bool is_blocked_by(SubgoalId callee, std::uint32_t position);
  void wait_for(SubgoalId callee);

  // Aggregates, in aggregates.cpp.
  void collect_item(Frame& frame, const Aggregate& aggregate);
  /// False if it has started a subgoal that it needs first.
  bool fold(Frame& frame, const Aggregate& aggregate);
  std::vector<double> count(const Frame& frame, std::span<const Item> items,
                            std::optional<SubgoalId> condition);

  // What goes wrong, in faults.cpp.
  const Atom* site_of(const Frame& frame, std::uint32_t position);
  const Term* find_unbound(const Frame& frame, std::span<const Term> terms);
  std::shared_ptr<const Shortfall> unbound_in(const Frame& frame, std::span<const Term> terms);
  std::shared_ptr<const Shortfall> why_stuck(const Frame& frame);
  std::shared_ptr<const Shortfall> why_open(const Frame& frame);
  void fall_short(Frame& frame, std::shared_ptr<const Shortfall> shortfall);
  void note_unlistable(const Rule& rule);
  void warn_of_late_binding(const Frame& frame, std::uint32_t position);
  void limit_calls(const Frame& frame);
  void limit_answers(const Frame& frame, std::uint32_t width);
  [[noreturn]] void refuse_in(const Frame& frame, std::string cause, std::string hint);
  [[noreturn]] void refuse_loop(const Frame& frame, SubgoalId callee);
  [[noreturn]] void blame_caller(const Frame& frame, const InputError& error);
  std::string call_text(SubgoalId id);

  Model& model_;
  const RuleSet& rules_;
  const Counter& counter_;
  Context& context_;
  Pacer pacer_;
  Unifier unifier_;
  Code code_;
  Subgoals subgoals_;
  FlatArray<Value> solution_values_;
  TermBuiltins builtins_;
  std::optional<Implied> implied_;

  std::vector<Frame> frames_;
  std::vector<ChoicePoint> choices_;
  FlatArray<Row> premises_;
  FlatArray<Row> candidates_;
  FlatArray<Item> items_;
  std::vector<SubgoalId> incomplete_;  // Oldest first
  std::vector<SubgoalId> leaders_;     // Likewise. Each leads the incomplete subgoals up to the next.
  std::vector<SubgoalId> running_;     // By predicate: its innermost subgoal with a frame
  std::deque<Consumer> consumers_;
  std::vector<std::uint32_t> due_;  // Consumers with answers that they have not seen
  std::unordered_map<SubgoalId, std::vector<std::size_t>>
      lines_;  // Of answers, where facts and rules may alternate
  std::optional<std::pair<SubgoalId, std::uint32_t>>
      blocker_;  // The first call that could not run, and its position

  std::vector<SymbolId> tuple_;
  Columns columns_;
};

}  // namespace maybelog::reason
