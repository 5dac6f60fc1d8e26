#include "count/small_lineage.hpp"

#include <algorithm>
#include <random>

#include "count/every_world.hpp"

namespace maybelog::count {
namespace {

class Generator {
 public:
  explicit Generator(std::uint32_t seed) : random_(seed) {}

  Example run() {
    const std::uint32_t coin_count = 2 + below(9);
    while (example_.lineage.coin_count() < coin_count) add_coins();
    for (std::uint32_t atom = 1; atom <= atom_count_; ++atom) {
      std::vector<std::vector<Literal>> derivations(below(12) == 0 ? 0 : 1 + below(3));
      for (std::vector<Literal>& body : derivations) {
        body.resize(below(40) == 0 ? 0 : 1 + below(longest_body_));
        for (Literal& literal : body) literal = input_of(atom);
      }
      example_.atom(derivations);
    }
    example_.answers.emplace_back(AtomId{atom_count_});
    for (std::uint32_t more = below(4); more > 0; --more) example_.answers.push_back(any_literal());
    for (std::uint32_t more = below(3) == 0 ? 1 + below(3) : 0; more > 0; --more) {
      example_.evidence.push_back(any_literal());
    }
    return std::move(example_);
  }

 private:
  std::uint32_t below(std::size_t limit) { return static_cast<std::uint32_t>(random_() % limit); }

  void add_coins() {
    if (!has_choices_ || below(2) == 0) {
      example_.coin(below(12) == 0 ? below(2) : (1 + below(99)) / 100.0);
      return;
    }
    const auto choice = id_at<ChoiceId>(example_.lineage.coin_count());
    std::uint32_t left = 64;
    for (std::uint32_t more = 2 + below(3); more > 0; --more) {
      const std::uint32_t taken = more == 1 && below(2) == 0 ? left : below(left / 2 + 1);
      example_.coin(taken / 64.0, choice);
      left -= taken;
    }
  }

  Literal any_coin() { return Literal(CoinId{below(example_.lineage.coin_count())}); }
  Literal any_literal() {
    const Literal literal = below(5) == 0 ? any_coin() : Literal(AtomId{1 + below(atom_count_)});
    return below(4) == 0 ? !literal : literal;
  }

  Literal input_of(std::uint32_t head) {
    const std::uint32_t stratum_start = head - (head - 1) % stratum_size;
    const bool is_negated = has_negation_ && below(4) == 0;
    if (head == 1 || below(2) == 0) return is_negated ? !any_coin() : any_coin();
    if (is_negated) return !Literal(AtomId{below(stratum_start)});
    const std::uint32_t end = has_cycles_ ? std::min(stratum_start + stratum_size, atom_count_ + 1) : head;
    return Literal(AtomId{end - 1 - below(std::min(end - 1, 7U))});
  }

  std::mt19937 random_;
  bool has_cycles_ = below(2) == 0;
  bool has_negation_ = below(2) == 0;
  bool has_choices_ = below(2) == 0;
  std::uint32_t longest_body_ = 2 + below(2);
  std::uint32_t atom_count_ = 2 + below(14);
  Example example_;
};

}  // namespace

Literal Example::coin(double probability, ChoiceId choice) {
  return Literal(lineage.add_coin(probability, choice));
}

Literal Example::atom(const std::vector<std::vector<Literal>>& derivations) {
  for (const std::vector<Literal>& body : derivations) lineage.add_derivation(body);
  return Literal(lineage.end_atom());
}

Example small_example(std::uint32_t seed) {
  return Generator(seed).run();
}

std::optional<std::vector<double>> by_worlds(const Question& question) {
  std::vector<double> sums(question.answers.size());
  double total = 0;
  for_each_world(question.lineage, [&](const World& world) {
    if (!world.holds_all(question.evidence)) return;
    total += world.weight;
    for (std::size_t answer = 0; answer < sums.size(); ++answer) {
      if (world.holds(question.answers[answer])) sums[answer] += world.weight;
    }
  });
  if (total == 0) return std::nullopt;
  for (double& sum : sums) sum /= total;
  return sums;
}

Result counted(const Example& example, std::optional<Method> forced, unsigned threads) {
  Budget budget;
  Workers workers(threads);
  return count(example.question(), {.forced = forced}, budget, workers);
}

}  // namespace maybelog::count
