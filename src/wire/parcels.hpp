// Cuts a question into parcels that share nothing, and the answers of each into batches of about equal cost.
#pragma once

#include <string>
#include <vector>

#include "count/count.hpp"

namespace maybelog::wire {

struct Shipment {
  struct Batch {
    std::size_t parcel;
    std::vector<std::uint32_t> answers;  ///< Positions among those of the parcel
    double cost = 0;
  };

  std::vector<std::string> parcels;
  /// By parcel: the position of each of its answers among those of the question.
  std::vector<std::vector<std::uint32_t>> answers;
  std::vector<Batch> batches;  ///< The costliest first
};

/// Requires possible evidence: what no answer is connected to cancels out, and is left behind.
Shipment cut_into_parcels(const count::Question& question, std::size_t batch_count, Budget& budget);

}  // namespace maybelog::wire
