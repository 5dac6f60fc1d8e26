// The compiled forms of a part's evidence, from which worlds are picked.
//
// To draw worlds, the weights of each toss add up to 1. To find the best, the greatest of them is 1. Either
// way, a toss that makes no difference leaves the weight of a world as it is, and a form need not mention it.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "count/elimination/search.hpp"
#include "count/elimination/sparse_search.hpp"
#include "count/elimination/traceback.hpp"
#include "count/worlds/parts.hpp"

namespace maybelog::count::worlds {

/// What is asked of a form.
struct Picking {
  std::size_t world_count;
  Random* random;  ///< With none, the best world is picked.
  /// Is told the outcome of each toss that matters: a coin, or for none of them the negation of any.
  std::function<void(std::size_t world, Literal outcome)> record;
};

class Form {
 public:
  virtual ~Form() = default;

  /// Goes on compiling, and says whether it is ready. It may throw `OutOfWork`.
  virtual bool advance(Work& work) = 0;
  /// False if the evidence is impossible.
  virtual bool pick(const Picking& picking) = 0;
};

/// Forms that compete to be ready first.
class Forms {
 public:
  enum class Use : std::uint8_t { draws, best };

  /// Starts with tables, if the piece has no cycle, and with diagrams. The piece must outlive them.
  Forms(const Piece& piece, Use use, Budget& budget, Workers& workers);

  /// `share` is what it gets of an allowance.
  void add(std::unique_ptr<Form> form, double share) { rivals_.push_back({std::move(form), share}); }
  /// The first that is ready after a turn, if any. One that lacks memory drops out.
  Form* advance(double allowance);

 private:
  struct Rival {
    std::unique_ptr<Form> form;
    double share;
  };

  double size_;
  Budget& budget_;
  std::vector<Rival> rivals_;
};

/// A network on its way to being eliminated.
class Elimination {
 public:
  /// It knows its cost before it starts, and so wastes little of a large share of an allowance.
  static constexpr double share = 16;

  explicit Elimination(elimination::Network network) : search_(std::move(network), 1) {}

  /// Whether it has a plan that fits in the work and in memory.
  bool advance(Work& work);
  /// See `elimination::trace_back`.
  Number trace_back(std::size_t world_count, Random* random, const elimination::VisitEntry& visit,
                    Budget& budget, Workers& workers) const;

 private:
  elimination::PlanSearch search_;
  bool lacks_memory_ = false;
  std::unique_ptr<elimination::SparseSearch> sparse_;  ///< Made once dense tables have failed in a turn
  bool is_sparse_ = false;
};

}  // namespace maybelog::count::worlds
