#include "read/tables/loading.hpp"

#include <algorithm>
#include <atomic>
#include <map>
#include <mutex>
#include <numeric>
#include <optional>

namespace maybelog::read {
namespace {

/// With less to read than this, a thread costs more to start than it saves.
constexpr std::size_t bytes_per_worker = std::size_t{256} << 10;

/// Where rows only pass through, each chunk in hand costs memory that the batch cannot have.
constexpr unsigned most_chunks_at_once = 16;

struct FileState {
  std::mutex taking;
  bool is_open = false;
  std::shared_ptr<ChunkReader> reader;  // Shared with those who parse, so that the last one frees its buffers
  std::uint32_t arity = 0;
  std::size_t chunks_taken = 0;

  std::mutex joining;
  Table rows{0};
  std::size_t chunks_joined = 0;
  std::map<std::size_t, Table> early_chunks;  // Parsed, but waiting for one before them
};

class Loader {
 public:
  Loader(std::span<const Load> loads, Context& context)
      : loads_(loads), context_(context), files_(loads.size()), by_size_(loads.size()) {
    std::iota(by_size_.begin(), by_size_.end(), 0);
    std::stable_sort(by_size_.begin(), by_size_.end(),
                     [&](std::size_t a, std::size_t b) { return loads[a].bytes > loads[b].bytes; });
  }

  std::vector<Table> run() {
    std::size_t bytes = 0;
    for (const Load& load : loads_) bytes += load.bytes;
    const std::size_t count = std::min<std::size_t>(context_.workers.size(), bytes / bytes_per_worker + 1);
    context_.workers.for_each(count, [&](std::size_t, unsigned) { work(); });
    if (fault_) std::rethrow_exception(fault_);

    std::vector<Table> tables;
    tables.reserve(files_.size());
    for (FileState& file : files_) tables.push_back(std::move(file.rows));
    return tables;
  }

 private:
  /// A file, and a chunk of it.
  using Position = std::pair<std::size_t, std::size_t>;

  struct Task {
    std::shared_ptr<const ChunkReader> reader;
    std::size_t chunk_number;
  };

  void work() {
    Symbols::Interner interner(context_.symbols);
    Chunk chunk;
    for (std::size_t next = next_file_++; next < files_.size(); next = next_file_++) {
      drain(by_size_[next], chunk, interner);
    }
    for (const std::size_t index : by_size_) drain(index, chunk, interner);
  }

  void drain(std::size_t index, Chunk& chunk, Symbols::Interner& interner) {
    FileState& file = files_[index];
    while (const std::optional<Task> task = take(index, chunk, interner)) {
      try {
        Table rows(file.arity);
        task->reader->parse(chunk, interner, rows);
        join(file, task->chunk_number, std::move(rows));
      } catch (...) {
        keep_fault({index, task->chunk_number});
      }
    }
  }

  // After a fault, only earlier files go on: they alone can still hold an earlier one.
  std::optional<Task> take(std::size_t index, Chunk& chunk, Symbols::Interner& interner) {
    FileState& file = files_[index];
    const std::lock_guard lock(file.taking);
    if (index >= first_faulty_file_) return std::nullopt;
    try {
      if (!std::exchange(file.is_open, true)) {
        Opened opened = loads_[index].open(interner, {});
        file.arity = opened.rows.arity();
        file.rows = std::move(opened.rows);
        file.reader = std::move(opened.rest);
      }
      if (file.reader == nullptr) return std::nullopt;
      context_.budget.check();
      if (file.reader->take(chunk)) return Task{file.reader, file.chunks_taken++};
    } catch (...) {
      keep_fault({index, file.chunks_taken});
    }
    file.reader.reset();
    return std::nullopt;
  }

  void join(FileState& file, std::size_t number, Table rows) {
    context_.budget.report({"loading", rows_read_ += rows.size()});
    const std::lock_guard lock(file.joining);
    file.early_chunks.emplace(number, std::move(rows));
    while (const auto next = file.early_chunks.extract(file.chunks_joined)) {
      file.rows.append(next.mapped());
      ++file.chunks_joined;
    }
  }

  void keep_fault(Position position) {
    const std::lock_guard lock(fault_mutex_);
    if (fault_ && fault_position_ < position) return;
    fault_ = std::current_exception();
    fault_position_ = position;
    first_faulty_file_ = position.first;
  }

  std::span<const Load> loads_;
  Context& context_;
  std::vector<FileState> files_;
  std::vector<std::size_t> by_size_;
  std::atomic<std::size_t> next_file_ = 0;
  std::atomic<std::uint64_t> rows_read_ = 0;

  std::mutex fault_mutex_;
  std::exception_ptr fault_;
  Position fault_position_;
  std::atomic<std::size_t> first_faulty_file_ = SIZE_MAX;
};

}  // namespace

std::vector<Table> run_loads(std::span<const Load> loads, Context& context) {
  return Loader(loads, context).run();
}

void stream_load(const Load& load, Context& context, const Drain& take,
                 const std::function<bool()>& make_room) {
  std::vector<Symbols::Interner> interners(std::min(context.workers.size(), most_chunks_at_once),
                                           Symbols::Interner(context.symbols));
  const auto pause = [&] {
    if (make_room()) std::ranges::fill(interners, Symbols::Interner(context.symbols));
  };
  const Drain drain = [&](Table& rows) {
    take(rows);
    rows = Table(rows.arity());
    pause();
  };
  Opened opened = load.open(interners[0], drain);
  take(opened.rows);
  std::vector<Chunk> chunks(interners.size());
  while (opened.rest != nullptr) {
    context.budget.check();
    std::vector<Table> parsed;
    while (parsed.size() < chunks.size() && opened.rest->take(chunks[parsed.size()]))
      parsed.emplace_back(opened.rows.arity());
    context.workers.for_each(parsed.size(), [&](std::size_t index, unsigned /*worker*/) {
      opened.rest->parse(chunks[index], interners[index], parsed[index]);
    });
    for (Table& rows : parsed) take(rows);
    if (parsed.size() < chunks.size()) break;
    // The id of the file's name must last until `take` has seen a row.
    if (std::ranges::any_of(parsed, &Table::size)) pause();
  }
  pause();
}

}  // namespace maybelog::read
