// The search for sparse tables that can be listed, in a few orders that take turns.
#pragma once

#include <list>

#include "count/elimination/support.hpp"
#include "count/elimination/tables.hpp"

namespace maybelog::count::elimination {

class SparseSearch {
 public:
  SparseSearch(Network network, Work& work);
  SparseSearch(const SparseSearch&) = delete;
  SparseSearch& operator=(const SparseSearch&) = delete;

  /// Goes on with the work that is left, and says whether the tables of some order are listed.
  bool advance(Work& work);
  /// Whether no order fits in memory.
  bool is_hopeless() const { return supports_.empty(); }

  /// Once they are listed.
  Job job(Budget& budget) const {
    return {network_, supports_.front().plan(), segments_, budget, nullptr, supports_.front().loops()};
  }

 private:
  Network network_;
  std::list<Support> supports_;
  Segments segments_{};
};

}  // namespace maybelog::count::elimination
