// A question for counting as a message, and its result as another.
#pragma once

#include "count/count.hpp"
#include "wire/bytes.hpp"

namespace maybelog::wire {

/// A question that owns its lineage.
struct Parcel {
  Lineage lineage;
  FlatArray<Literal> answers;
  FlatArray<Literal> evidence;
};

std::string pack(const count::Question& question);
/// Throws `Error` unless the lineage keeps every promise that counting relies on.
Parcel unpack_parcel(std::string_view message);

std::string pack(const count::Result& result);
count::Result unpack_result(std::string_view message);

// Parts of other messages
void put_probabilities(Packer& packer, std::span<const Probability> probabilities);
FlatArray<Probability> get_probabilities(Unpacker& unpacker);
void put_counts(Packer& packer, std::span<const Statistics::Count> counts);
std::vector<Statistics::Count> get_counts(Unpacker& unpacker);

}  // namespace maybelog::wire
