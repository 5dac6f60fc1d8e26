// Very many answers, each small: each shape is compiled to a circuit once, and answers of one shape wait
// until they fill the lanes of a vector.
//
// A value depends only on the answer's shape and numbers, not on who compiled the shape or what shared the
// vector. And doubles suffice: nothing is divided, so an underflow costs no more than the result's own would.
#include "count/shapes/shapes.hpp"

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <unordered_map>

#include "count/circuit/circuit.hpp"
#include "count/diagrams/diagrams.hpp"
#include "lineage/simplify/simplify.hpp"
#include "lineage/tape.hpp"

namespace maybelog::count {
namespace {

constexpr std::size_t answers_per_task = 1024;
/// With fewer answers, shapes seldom repeat often enough to pay for their circuits.
constexpr std::size_t fewest_answers = 64;
/// About 0.2 ms. A core that needs more is better served by the scheduler.
constexpr std::uint64_t work_per_shape = 20'000;
/// Neighbouring answers are alike. After this many failures in a row, only one in as many is tried.
constexpr std::size_t patience = 16;
/// Where shapes do not repeat, this bounds the memory that they take.
constexpr std::size_t most_shapes = 1 << 14;

struct Shape {
  std::u16string key;
  std::optional<Circuit> circuit;
};

std::optional<Circuit> compile_shape(ShapeKey key, Budget& budget) {
  Tape tape;
  const Piece piece = simplify(piece_of(key, tape), budget);
  const Settings settings;
  Attempt attempt{piece, settings, Work(work_per_shape, budget), std::vector<Finding>(1)};
  try {
    count_by_diagrams(attempt, CoinOrder::depth_first);
  } catch (const OutOfWork&) {
    return std::nullopt;
  }
  return Circuit(tape, {&attempt.findings[0].joint, 1}, false);
}

/// The shapes that any thread has compiled.
class Library {
 public:
  std::shared_ptr<const Shape> find(ShapeKey key, Budget& budget) {
    std::unique_lock lock(mutex_);
    if (const auto known = shapes_.find(key); known != shapes_.end()) return known->second;
    lock.unlock();
    auto shape = std::make_shared<const Shape>(Shape{std::u16string(key), compile_shape(key, budget)});
    lock.lock();
    if (shapes_.size() >= most_shapes) shapes_.clear();
    shapes_.emplace(shape->key, shape);
    return shape;
  }

 private:
  std::mutex mutex_;
  std::unordered_map<ShapeKey, std::shared_ptr<const Shape>> shapes_;
};

/// One thread's share.
class ShapeCounter {
 public:
  ShapeCounter(const ShapeSource& source, Library* library, Budget& budget)
      : reader_(source), library_(library), budget_(budget) {}

  /// Returns how many it has settled.
  std::size_t count(std::span<const Literal> answers, std::span<Probability> probabilities) {
    budget_.check();
    std::size_t settled = 0;
    std::size_t failures = 0;
    for (std::size_t answer = 0; answer < answers.size(); answer += failures < patience ? 1 : patience) {
      const bool is_taken = take(answers[answer], probabilities[answer]);
      settled += is_taken ? 1 : 0;
      failures = is_taken ? 0 : failures + 1;
    }
    for (Batch* batch : started_) {
      batch->is_started = false;
      evaluate(*batch);
    }
    started_.clear();
    if (batches_.size() >= most_shapes) batches_.clear();
    return settled;
  }

 private:
  struct Batch {
    std::shared_ptr<const Shape> shape;
    std::vector<Lanes> inputs;
    std::array<Probability*, lane_count> results{};
    std::size_t size = 0;
    bool is_started = false;
  };

  static Probability exactly(double value) { return Probability::exact(std::min(value, 1.0)); }

  bool take(Literal answer, Probability& result) {
    if (!reader_.read(answer)) return false;
    const std::span<const double> inputs = reader_.inputs();
    if (reader_.key().empty()) {
      result = exactly(inputs[0]);
      return true;
    }
    if (library_ == nullptr) return false;
    Batch& batch = batch_of(reader_.key());
    if (!batch.shape->circuit) return false;
    if (!std::exchange(batch.is_started, true)) started_.push_back(&batch);
    for (std::size_t input = 0; input < inputs.size(); ++input)
      batch.inputs[input].lanes[batch.size] = inputs[input];
    batch.results[batch.size++] = &result;
    if (batch.size == lane_count) evaluate(batch);
    return true;
  }

  Batch& batch_of(ShapeKey key) {
    if (const auto known = batches_.find(key); known != batches_.end()) return known->second;
    const std::shared_ptr<const Shape> shape = library_->find(key, budget_);
    const std::size_t input_count = shape->circuit ? shape->circuit->input_count() : 0;
    return batches_.emplace(shape->key, Batch{shape, std::vector<Lanes>(input_count)}).first->second;
  }

  void evaluate(Batch& batch) {
    if (batch.size == 0) return;
    const Circuit& circuit = *batch.shape->circuit;
    if (values_.size() < circuit.value_count()) values_.resize(circuit.value_count());
    std::ranges::copy(batch.inputs, values_.begin());
    circuit.load_constants(values_);
    const Lanes& values = circuit.evaluate_lanes(values_).yes;
    for (std::size_t lane = 0; lane < batch.size; ++lane) *batch.results[lane] = exactly(values.lanes[lane]);
    batch.size = 0;
  }

  ShapeReader reader_;
  Library* library_;  ///< None if nothing is to be compiled
  Budget& budget_;
  std::unordered_map<ShapeKey, Batch> batches_;
  std::vector<Batch*> started_;
  std::vector<Lanes> values_;
};

}  // namespace

std::size_t count_by_shapes(const ShapeSource& source, std::span<const Literal> answers, bool is_forced,
                            std::span<Probability> probabilities, Budget& budget, Workers& workers) {
  Library library;
  const bool may_compile = is_forced || answers.size() >= fewest_answers;
  std::vector<std::unique_ptr<ShapeCounter>> counters(workers.size());
  std::atomic<std::size_t> settled = 0;
  workers.for_each(
      (answers.size() + answers_per_task - 1) / answers_per_task, [&](std::size_t task, unsigned worker) {
        if (!counters[worker]) {
          counters[worker] = std::make_unique<ShapeCounter>(source, may_compile ? &library : nullptr, budget);
        }
        const std::size_t start = task * answers_per_task;
        const std::size_t size = std::min(answers_per_task, answers.size() - start);
        settled += counters[worker]->count(answers.subspan(start, size), probabilities.subspan(start, size));
        budget.report({"counting", settled, answers.size(), std::nullopt});
      });
  return settled;
}

}  // namespace maybelog::count
