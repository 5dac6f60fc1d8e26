#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <iterator>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "maybelog/error.hpp"

struct ArrowArrayStream;

namespace maybelog {

/// What an answer's numbers promise.
enum class Kind : std::uint8_t {
  exact,     ///< The probability and both bounds are equal
  bounds,    ///< The true value is certainly between the bounds
  estimate,  ///< It is between them with probability at least `1 - delta`
};

enum class Format { text, csv, tsv, jsonl };

/// An argument of an answer. A compound term comes as its printed text.
using Value = std::variant<std::int64_t, double, std::string>;

struct Answer {
  std::string atom;  ///< Printed so that it reads back as the same atom
  std::string predicate;
  std::vector<Value> args;
  double probability = 0;
  double lower = 0;
  double upper = 0;
  Kind kind = Kind::exact;
};

/// What a run cost.
struct Statistics {
  struct Stage {
    std::string name;
    double seconds = 0;
    std::size_t peak_bytes = 0;  ///< Of the process, by the end of the stage
  };
  struct Count {
    std::string name;
    std::uint64_t value = 0;
  };
  std::vector<Stage> stages;
  std::vector<Count> counts;  ///< Rounds, nodes, derivations, and the answers settled by each method
};

/// The answers of one run, predicate by predicate, each predicate's sorted by their arguments.
/// Under `Options::best` they come query by query instead.
/// They stay valid when their program changes or ends. Copies are cheap.
class Answers {
 public:
  class Iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Answer;
    using difference_type = std::ptrdiff_t;
    using reference = Answer;

    Iterator() = default;
    Iterator(const Answers& answers, std::size_t index) : answers_(&answers), index_(index) {}
    Answer operator*() const { return (*answers_)[index_]; }
    Iterator& operator++() { return ++index_, *this; }
    Iterator operator++(int) { return {*answers_, index_++}; }
    bool operator==(const Iterator&) const = default;

   private:
    const Answers* answers_ = nullptr;
    std::size_t index_ = 0;
  };

  std::size_t size() const;
  Answer operator[](std::size_t index) const;
  Iterator begin() const { return {*this, 0}; }
  Iterator end() const { return {*this, size()}; }

  /// `Stop::none` if every answer is as precise as was asked.
  Stop stopped() const;
  /// False if the run was stopped before it had found every answer.
  bool complete() const;
  const Statistics& statistics() const;

  /// Throws `Error` if the stream fails.
  void write(std::ostream& stream, Format format) const;
  /// Makes `stream` a table with the columns of `Format::csv`. The caller must release it.
  void write(ArrowArrayStream& stream) const;

  struct Data;
  explicit Answers(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

 private:
  friend struct Internals;

  std::shared_ptr<const Data> data_;
};

}  // namespace maybelog
