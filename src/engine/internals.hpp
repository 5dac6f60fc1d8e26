// What the command and the Python package need beyond the public headers, mostly to spread work over
// processes. This header is not installed, and nothing in it is promised to stay.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "maybelog/maybelog.hpp"

namespace maybelog {

/// A name and an arity.
using PredicateName = std::pair<std::string, std::uint32_t>;

/// A query needs tables that stayed in their files when the program was packed.
struct TablesLeftBehind : Error {
  explicit TablesLeftBehind(std::vector<PredicateName> missing)
      : Error("the table " + missing.at(0).first + " was not sent with the program"),
        predicates(std::move(missing)) {}

  std::vector<PredicateName> predicates;
};

struct Internals {
  static Engine& engine_of(Program& program) { return *program.engine_; }
  /// While the flag is set, adding text or files to the program throws `LimitError`.
  static void interrupt_reading(Program& program, const std::atomic<bool>* flag);
  /// Lets `add_facts` take Parquet and Feather files. `open` fills in a stream with the rows of one.
  static void open_arrow_files_with(Program& program,
                                    void (*open)(const std::string& path, ArrowArrayStream&));
  /// Whether the file at `path` was given to the program, or has been read by it.
  static bool reads(Program& program, const std::string& path);
  /// What the constants of the program, of its base and of all their branches take. It never shrinks.
  static std::size_t symbol_bytes(Program& program);

  /// The program, with what its files hold for its clauses, for `query` and of `also`. Throws `LimitError`.
  static std::string pack(Program& program, std::optional<std::string_view> query,
                          std::span<const PredicateName> also, const Options& options);
  static Program unpack_program(std::string_view message);
  static std::string pack(const Answers& answers);
  static Answers unpack_answers(std::string_view message);
};

/// The client's side of a query whose hard answers are counted elsewhere.
class SpreadQuery {
 public:
  /// Answers to count together: a parcel, and positions among its answers.
  struct Batch {
    std::size_t parcel;
    std::vector<std::uint32_t> answers;
  };

  /// Reasons, counts the easy answers, and cuts the others into about `batch_count` batches of equal cost.
  /// It is done with the program and the options when it returns.
  SpreadQuery(Program& program, std::optional<std::string_view> query, const Options& options,
              std::size_t batch_count);
  SpreadQuery(SpreadQuery&&) noexcept;
  ~SpreadQuery();

  /// Self-contained lineage, as messages. No two share a part.
  const std::vector<std::string>& parcels() const;
  /// The costliest first.
  const std::vector<Batch>& batches() const;

  /// Takes in what `ParcelCounter::count` made of a batch, and returns the answers that more patience may
  /// help.
  std::vector<std::uint32_t> absorb(const Batch& batch, std::string_view result);
  Progress progress() const;
  /// Call it once. `stop` is why any answers were left open.
  Answers finish(Stop stop);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A query over a saved database, whose slices are answered elsewhere.
class SlicedQuery {
 public:
  /// Cuts it into at most so many slices, and reads next to none of the rows. Throws `LimitError`.
  SlicedQuery(Program& program, std::optional<std::string_view> query, const Options& options,
              std::size_t slice_count);
  SlicedQuery(SlicedQuery&&) noexcept;
  ~SlicedQuery();

  /// As messages. There are none if the query reads no saved table, or cannot be cut.
  const std::vector<std::string>& slices() const;
  /// The worker's side: from one of those to a message with its answers.
  static std::string answer(Program& program, std::optional<std::string_view> query, std::string_view slice,
                            const Options& options);
  void absorb(std::size_t slice, std::string_view answers);
  /// Call it once. `stop` is why any slices are missing.
  Answers finish(Stop stop);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The worker's side of a `SpreadQuery`. Any number of threads may use one at once.
class ParcelCounter {
 public:
  /// Throws `Error` if the message is damaged, or from another version.
  explicit ParcelCounter(std::string_view parcel);

  /// Allows each answer `patience` times the work that the client spent on it.
  std::string count(std::span<const std::uint32_t> answers, double patience, const Options& options) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace maybelog
