#include "write/answer_table.hpp"

#include <algorithm>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <ostream>

#include "maybelog/error.hpp"
#include "program/print.hpp"
#include "write/answer_lines.hpp"

namespace maybelog::write {
namespace {

/// About 400 kB of JSON: few system calls, and still within a core's cache.
constexpr std::size_t answers_per_chunk = 2048;
/// Far enough ahead to hide a cache miss.
constexpr std::size_t prefetch_distance = 4;

/// The group that holds the answer at `index`. Of groups that start together, all but the last are empty.
const AnswerGroup& group_of(const AnswerTable& table, std::size_t index) {
  const auto starts_later = [](std::size_t at, const AnswerGroup& group) { return at < group.first; };
  return *std::prev(std::upper_bound(table.groups.begin(), table.groups.end(), index, starts_later));
}

Value value_of(SymbolId symbol, const Symbols& symbols) {
  switch (symbols.kind(symbol)) {
    case SymbolKind::integer: return symbols.integer_of(symbol);
    case SymbolKind::real: return symbols.real_of(symbol);
    case SymbolKind::text: return std::string(symbols.text_of(symbol));
    case SymbolKind::compound: break;
  }
  return to_text(symbol, symbols);
}

/// Asks for the symbols of a row far ahead, and then, now that their lengths have arrived, for the ends of
/// the texts of a nearer one. GCC takes a function that only prefetches for one without effect, and drops
/// the call unless it is inlined first.
[[gnu::flatten, gnu::always_inline]] inline void prefetch_after(std::size_t row, const AnswerGroup& group,
                                                                const Symbols& symbols) {
  if (row + 2 * prefetch_distance >= group.size) return;
  for (const SymbolId symbol : group.arguments(row + 2 * prefetch_distance)) symbols.prefetch(symbol);
  for (const SymbolId symbol : group.arguments(row + prefetch_distance)) {
    if (symbols.kind(symbol) == SymbolKind::text)
      __builtin_prefetch(std::to_address(symbols.text_of(symbol).end()));
  }
}

void format_chunk(std::string& out, const AnswerTable& table, std::size_t chunk, Layout layout,
                  const Symbols& symbols) {
  std::size_t index = chunk * answers_per_chunk;
  const std::size_t end = std::min(index + answers_per_chunk, table.probabilities.size());
  while (index < end) {
    const AnswerGroup& group = group_of(table, index);
    AnswerLines lines(out, group, layout, symbols);
    for (; index < std::min(end, group.first + group.size); ++index) {
      const std::size_t row = index - group.first;
      prefetch_after(row, group, symbols);
      lines.add(group.arguments(row), table.probabilities[index]);
    }
  }
}

void check(const std::ostream& stream) {
  if (!stream) throw Error("the answers could not be written");
}

/// Lets threads write their chunks in order. Chunks are started in order, so the one whose turn it is
/// never waits, and each thread holds one chunk at most.
class Turns {
 public:
  /// False if an earlier chunk has failed.
  bool wait_for(std::size_t chunk) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return next_ == chunk || has_failed_; });
    return !has_failed_;
  }

  void finish(bool has_failed) {
    const std::lock_guard lock(mutex_);
    has_failed_ |= has_failed;
    ++next_;
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t next_ = 0;
  bool has_failed_ = false;
};

}  // namespace

Answer answer_at(const AnswerTable& table, std::size_t index, const Symbols& symbols) {
  const AnswerGroup& group = group_of(table, index);
  const auto arguments = group.arguments(index - group.first);
  const Probability& probability = table.probabilities[index];
  Answer answer{.atom = group.negated ? "\\+" : "",
                .predicate = std::string(symbols.text_of(group.signature.name)),
                .probability = probability.value,
                .lower = probability.lower,
                .upper = probability.upper,
                .kind = probability.kind};
  print_atom(answer.atom, group.signature.name, arguments, symbols);
  for (const SymbolId argument : arguments) answer.args.push_back(value_of(argument, symbols));
  return answer;
}

std::vector<std::string> atoms_of(const AnswerTable& table, const Symbols& symbols) {
  std::vector<std::string> atoms;
  for (const AnswerGroup& group : table.groups) {
    for (std::size_t row = 0; row < group.size; ++row)
      print_atom(atoms.emplace_back(group.negated ? "\\+" : ""), group.signature.name, group.arguments(row),
                 symbols);
  }
  return atoms;
}

void write_answers(std::ostream& stream, const AnswerTable& table, Format format, const Symbols& symbols,
                   Workers& workers) {
  struct alignas(64) Buffer {  // A cache line to itself, since its length changes all the time
    std::string text;
  };
  std::vector<Buffer> buffers(workers.size());
  std::size_t columns = 0;
  for (const AnswerGroup& group : table.groups)
    columns = std::max<std::size_t>(columns, group.signature.arity);
  stream << header_line({format, columns});

  Turns turns;
  const std::size_t chunks = (table.probabilities.size() + answers_per_chunk - 1) / answers_per_chunk;
  workers.for_each(chunks, [&](std::size_t chunk, unsigned worker) {
    std::string& text = buffers[worker].text;
    text.clear();
    try {
      format_chunk(text, table, chunk, {format, columns}, symbols);
      if (!turns.wait_for(chunk)) return;
      check(stream.write(text.data(), static_cast<std::streamsize>(text.size())));
      turns.finish(false);
    } catch (...) {
      turns.finish(true);
      throw;
    }
  });
  check(stream.flush());
}

}  // namespace maybelog::write
