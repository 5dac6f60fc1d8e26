#include "engine/slices/slice_answers.hpp"

#include <cstdlib>

namespace maybelog {
namespace {

/// Of the memory limit. While they are put in order they are there twice.
constexpr std::size_t inverse_share = 16;
constexpr std::size_t copied_bytes = 1 << 20;

std::string temporary_folder() {
  const char* named = std::getenv("TMPDIR");
  return named != nullptr && *named != '\0' ? named : "/tmp";
}

void copy_bytes(const Spill& from, std::uint64_t offset, std::uint64_t size, Spill& to) {
  for (std::uint64_t done = 0; done < size; done += copied_bytes)
    to.append<char>(from.read<char>(offset + done, std::min<std::uint64_t>(copied_bytes, size - done)));
}

}  // namespace

SliceAnswers::SliceAnswers(const Budget& budget)
    : folder_(temporary_folder()),
      most_in_memory_(std::max(budget.memory_limit() / inverse_share, copied_bytes)),
      bytes_(folder_, most_in_memory_) {}

void SliceAnswers::add(std::size_t number, const Counted& slice) {
  const Stop stop = slice.queries.stopped != Stop::none ? slice.queries.stopped : slice.result.stopped;
  Finished finished{{}, slice.result.methods, stop, slice.queries.has_all_answers};
  const std::vector<write::AnswerGroup>& groups = slice.queries.table.groups;
  for (std::size_t position = 0; position < groups.size(); ++position) {
    const write::AnswerGroup& group = groups[position];
    if (position == groups_.size())
      groups_.push_back({group.signature, group.negated, 0, 0, {}, group.query_columns});
    if (group.size == 0) continue;
    Piece& piece = finished.pieces.emplace_back(Piece{position, group.size, bytes_.size()});
    bytes_.append<SymbolId>(group.cells);
    piece.probabilities = bytes_.size();
    bytes_.append<Probability>({slice.result.probabilities.data() + group.first, group.size});
  }
  slices_[number] = std::move(finished);
}

Counted SliceAnswers::take() {
  Counted all;
  std::vector<std::vector<Piece>> pieces(groups_.size());
  for (const auto& [number, slice] : slices_) {
    for (const Piece& piece : slice.pieces) pieces[piece.group].push_back(piece);
    add_counts(all.result.methods, slice.counts);
    all.queries.has_all_answers &= slice.has_all_answers;
    if (slice.stopped != Stop::none) all.result.stopped = slice.stopped;
  }
  all.result.methods.push_back({"slices", slices_.size()});
  Spill probabilities(folder_, most_in_memory_);
  for (std::size_t position = 0; position < groups_.size(); ++position) {
    write::AnswerGroup& group = groups_[position];
    group.first = probabilities.size() / sizeof(Probability);
    Spill cells(folder_, std::max(most_in_memory_ / groups_.size(), copied_bytes));
    for (const Piece& piece : pieces[position]) {
      copy_bytes(bytes_, piece.cells, piece.probabilities - piece.cells, cells);
      copy_bytes(bytes_, piece.probabilities, piece.size * sizeof(Probability), probabilities);
      group.size += piece.size;
    }
    group.cells = cells.take<SymbolId>();
  }
  all.queries.table.groups = std::move(groups_);
  all.result.probabilities = probabilities.take<Probability>();
  // What deepening adds to a stopped run comes in no order.
  all.queries.is_sorted = all.result.stopped == Stop::none;
  return all;
}

}  // namespace maybelog
