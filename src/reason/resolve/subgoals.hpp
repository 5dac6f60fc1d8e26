// The table of calls and their answers. Calls that differ only in the names of their variables are one
// subgoal.
#pragma once

#include <array>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "reason/model.hpp"

namespace maybelog::reason {

/// Subgoals are numbered in the order in which they are first called.
enum class SubgoalId : std::uint32_t { none = std::numeric_limits<std::uint32_t>::max() };

/// What a caller wants of a subgoal, and so what one of its facts stands for.
enum class Wanted : std::uint8_t {
  answers,
  proofs,  ///< An answer for each proof, for findall/3
  any,     ///< One fact that holds if any answer does, for a negation
};

/// Why a subgoal cannot run until more of its call is bound. Its caller then tries its other goals first.
struct Shortfall {
  Location location;
  std::string cause;  ///< Empty if it lies in the library, for the user's rule that called it to describe
  std::string hint;
};

struct Subgoal {
  PredicateId predicate;
  Wanted wanted;
  bool shares_facts;  ///< With the other subgoals of its predicate, and with the joins
  bool is_complete = false;
  bool is_cyclic = false;   ///< It calls itself, or a subgoal that does call it
  std::uint8_t growth = 0;  ///< For how many nested calls in a row its terms have only grown
  Row call = 0;
  Row absence = no_row;
  const Atom* site = nullptr;  ///< The user's goal that first led to it
  std::shared_ptr<const Shortfall> shortfall;
  /// Why some answer is not ground, which is a fault only in a query.
  std::shared_ptr<const Shortfall> openness;
  std::vector<Row> answers;
  std::vector<std::uint32_t> consumers;
};

class Subgoals {
 public:
  Subgoals(Model& model, Context& context);

  Subgoal& operator[](SubgoalId id) { return subgoals_[index_of(id)]; }
  /// It lasts until the next subgoal is added.
  Tuple call_of(SubgoalId id);
  std::optional<SubgoalId> find(PredicateId predicate, Wanted wanted, Tuple call);
  SubgoalId add(PredicateId predicate, Wanted wanted, Tuple call);

  struct Added {
    Row row;
    bool is_new;      ///< To this subgoal
    bool is_settled;  ///< Its fact has all its instances already
  };
  Added add_answer(SubgoalId id, Tuple answer);

  /// From now on a fact of the predicate may lack instances although the subgoal that found it is complete:
  /// the subgoal fell short, or it had a more general answer too.
  void doubt_facts(PredicateId predicate) { calls_to(predicate).has_doubtful_facts = true; }
  /// From now on instances hold only given the evidence, so the facts so far must gain none.
  void settle_all();

 private:
  struct Variants {
    Relation calls;
    std::vector<SubgoalId> ids;
  };
  struct Calls {
    explicit Calls(std::uint32_t arity)
        : variants{{{Relation(arity)}, {Relation(arity)}, {Relation(arity)}}}, answers(arity + 1) {}

    std::array<Variants, 3> variants;  // By `Wanted`
    FlatArray<SubgoalId> finders;      // By fact, for those that a subgoal which shares them found first
    Relation answers;                  // All other answers, each with its subgoal
    FlatArray<Row> facts;              // By those
    bool has_doubtful_facts = false;
  };

  Calls& calls_to(PredicateId predicate);
  Added find_answer(SubgoalId id, Tuple answer);

  Model& model_;
  Context& context_;
  std::deque<Subgoal> subgoals_;
  std::vector<std::unique_ptr<Calls>> calls_;  // By predicate
  std::vector<Row> settled_;                   // By predicate: so many of its first facts
  bool is_conditional_ = false;
  std::vector<SymbolId> key_;
};

}  // namespace maybelog::reason
