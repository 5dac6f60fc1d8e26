// Exact samples. Each independent part of the evidence is drawn from a compiled form, or by rejection where
// that is cheaper. All other tosses are drawn freely, and the answers are derived from the coins.
#include <algorithm>
#include <bit>

#include "count/worlds/evaluator.hpp"
#include "count/worlds/forms.hpp"
#include "count/worlds/tosses.hpp"
#include "count/worlds/worlds.hpp"

namespace maybelog::count {
namespace worlds {
namespace {

using Bits = Evaluator::Bits;
constexpr unsigned lanes = Evaluator::lane_count;

/// A batch of worlds shares a pass over the tables. It has a bit for each coin in each world, up to so many.
constexpr std::size_t most_bits_in_batch = std::size_t{1} << 28;
constexpr std::size_t most_worlds_in_batch = 8192;

/// Rejection is judged once its trials have met the evidence so often.
constexpr double hits_to_judge_by = 8;
/// Trials get this part of the work allowed.
constexpr double share_of_trials = 1.0 / 16;
constexpr double share_of_rejection = 4;

/// Tosses in these lanes. `heads` is by coin.
void toss_in(Bits worlds, std::uint32_t toss, const Tosses& tosses, Random& random, std::span<Bits> heads) {
  for (; worlds != 0; worlds &= worlds - 1) {
    if (const std::optional<CoinId> coin = tosses.pick(toss, &random))
      heads[index_of(*coin)] |= worlds & -worlds;
  }
}

/// Draws worlds freely, and keeps those in which the evidence holds.
class Rejection : public Form {
 public:
  Rejection(const Piece& piece, std::size_t world_count, Random& random, Budget& budget)
      : piece_(piece), world_count_(static_cast<double>(world_count)), random_(random), pacer_(budget) {}

  /// The worlds of the trials are dropped, so that those that are kept do not depend on which form wins.
  bool advance(Work& work) override {
    const auto cost =
        static_cast<double>(piece_.size()) + static_cast<double>(piece_.chances.size() * lanes) / 2;
    const auto allowed = static_cast<double>(work.allowed());
    for (; hits_ < hits_to_judge_by; ++trials_) {
      if (static_cast<double>(work.spent()) + cost > allowed * share_of_trials) return false;
      work.spend(static_cast<std::uint64_t>(cost));
      hits_ += std::popcount(draw());
    }
    return world_count_ * trials_ / hits_ * cost <= allowed;
  }

  bool pick(const Picking& picking) override {
    for (std::size_t world = 0; world < picking.world_count;) {
      for (Bits kept = draw(); kept != 0 && world < picking.world_count; kept &= kept - 1, ++world) {
        for (std::uint32_t toss = 0; toss < tosses_->size(); ++toss) {
          const std::span<const std::uint32_t> coins = tosses_->coins(toss);
          const auto up = std::ranges::find_if(
              coins, [&](std::uint32_t coin) { return (heads_[coin] & kept & -kept) != 0; });
          picking.record(world, up != coins.end() ? Literal(CoinId{*up}) : !Literal(CoinId{coins[0]}));
        }
      }
    }
    return true;
  }

 private:
  /// Returns the lanes in which the evidence holds.
  Bits draw() {
    if (!tosses_) {
      tosses_.emplace(piece_.lineage);
      values_.emplace(piece_.lineage, std::span(&piece_.given, 1));
    }
    pacer_.step(lanes * piece_.size());
    heads_.assign(piece_.chances.size(), 0);
    for (std::uint32_t toss = 0; toss < tosses_->size(); ++toss)
      toss_in(~Bits{0}, toss, *tosses_, random_, heads_);
    for (std::uint32_t coin = 0; coin < heads_.size(); ++coin) values_->set(CoinId{coin}, heads_[coin]);
    values_->run();
    return (*values_)[piece_.given];
  }

  const Piece& piece_;
  double world_count_;
  Random& random_;
  Pacer pacer_;
  std::optional<Tosses> tosses_;
  std::optional<Evaluator> values_;
  std::vector<Bits> heads_;  ///< By coin
  double trials_ = 0;
  double hits_ = 0;
};

class Sampler {
 public:
  Sampler(const Question& question, std::uint64_t seed, Budget& budget, Workers& workers)
      : question_(question),
        budget_(budget),
        workers_(workers),
        random_(Random(seed).next()),
        tosses_(question.lineage),
        values_(question.lineage, question.answers),
        parts_(split({question.lineage, {}, question.evidence}, budget)),
        is_in_part_(question.lineage.coin_count()) {
    for (const Part& part : parts_) {
      for (const CoinId coin : part.origins) is_in_part_[index_of(coin)] = true;
    }
    const auto is_reached = [&](std::uint32_t coin) { return values_.reaches(Literal(CoinId{coin})); };
    for (std::uint32_t toss = 0; toss < tosses_.size(); ++toss)
      is_asked_.push_back(std::ranges::any_of(tosses_.coins(toss), is_reached));
  }

  Samples run(std::size_t world_count) {
    std::vector<std::optional<Forms>> rivals(parts_.size());
    std::vector<Form*> forms(parts_.size());
    const Stop stopped = take_turns(parts_.size(), [&](std::size_t part, double allowance) {
      if (!rivals[part]) {
        const Piece& piece = parts_[part].piece;
        rivals[part].emplace(piece, Forms::Use::draws, budget_, workers_);
        rivals[part]->add(std::make_unique<Rejection>(piece, world_count, random_, budget_),
                          share_of_rejection);
      }
      forms[part] = rivals[part]->advance(allowance);
      return forms[part] != nullptr;
    });
    if (stopped != Stop::none) throw Stopped(stopped);

    const std::size_t batch =
        std::clamp<std::size_t>(most_bits_in_batch / (1 + is_in_part_.size()), lanes, most_worlds_in_batch);
    try {
      while (samples_.worlds.size() < world_count)
        add_batch(forms, std::min(batch, world_count - samples_.worlds.size()));
    } catch (const Stopped& limit) {
      if (samples_.worlds.empty()) throw;
      samples_.stopped = limit.reason;
    }
    return std::move(samples_);
  }

 private:
  /// Up to 64 worlds.
  struct Group {
    std::vector<Bits> heads;      ///< By coin
    std::vector<Bits> is_tossed;  ///< By toss
  };

  void add_batch(std::span<Form* const> forms, std::size_t world_count) {
    std::vector<Group> groups((world_count + lanes - 1) / lanes,
                              {std::vector<Bits>(is_in_part_.size()), std::vector<Bits>(tosses_.size())});
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      const auto record = [&](std::size_t world, Literal outcome) {
        const CoinId named = parts_[part].origins[index_of(outcome.coin())];
        const std::uint32_t toss = tosses_.of(named);
        if (!is_asked_[toss]) return;
        Group& group = groups[world / lanes];
        const Bits lane = Bits{1} << world % lanes;
        group.is_tossed[toss] |= lane;
        const std::optional<CoinId> coin =
            outcome.is_negated() ? tosses_.pick(toss, &random_, is_in_part_) : named;
        if (coin) group.heads[index_of(*coin)] |= lane;
      };
      budget_.check();
      if (!forms[part]->pick({world_count, &random_, record})) blame(question_, budget_, workers_);
    }
    for (std::size_t index = 0; index < groups.size(); ++index)
      add_group(groups[index], std::min<std::size_t>(lanes, world_count - index * lanes));
  }

  void add_group(Group& group, std::size_t world_count) {
    const Bits worlds = ~Bits{0} >> (lanes - world_count);
    Pacer pacer(budget_);
    budget_.check();
    for (std::uint32_t toss = 0; toss < tosses_.size(); ++toss) {
      if (is_asked_[toss]) toss_in(worlds & ~group.is_tossed[toss], toss, tosses_, random_, group.heads);
      pacer.step();
    }
    for (std::uint32_t coin = 0; coin < group.heads.size(); ++coin)
      values_.set(CoinId{coin}, group.heads[coin]);
    values_.run();
    const std::size_t first = samples_.worlds.size();
    samples_.worlds.resize(first + world_count);
    for (std::uint32_t answer = 0; answer < question_.answers.size(); ++answer) {
      for (Bits holding = values_[question_.answers[answer]] & worlds; holding != 0; holding &= holding - 1)
        samples_.worlds[first + std::countr_zero(holding)].push_back(answer);
    }
  }

  const Question& question_;
  Budget& budget_;
  Workers& workers_;
  Random random_;
  const Tosses tosses_;
  Evaluator values_;
  const std::vector<Part> parts_;
  std::vector<bool> is_in_part_;  ///< By coin
  std::vector<bool> is_asked_;    ///< By toss: whether an answer reaches it
  Samples samples_;
};

}  // namespace
}  // namespace worlds

Samples sample_worlds(const Question& question, std::size_t world_count, std::uint64_t seed, Budget& budget,
                      Workers& workers) {
  return worlds::Sampler(question, seed, budget, workers).run(world_count);
}

}  // namespace maybelog::count
