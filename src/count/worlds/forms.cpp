#include "count/worlds/forms.hpp"

#include <optional>

#include "count/diagrams/builder.hpp"
#include "count/lottery.hpp"
#include "count/worlds/tosses.hpp"

namespace maybelog::count::worlds {
namespace {

/// For each order of the coins. With no cycle, tables mostly win.
constexpr double share_of_acyclic_diagrams = 0.25;
constexpr double share_of_cyclic_diagrams = 1;
/// The work of ordering a piece's coins and atoms, for each literal.
constexpr std::uint64_t work_of_ordering = 8;

class TableForm : public Form {
 public:
  TableForm(const Piece& piece, Forms::Use use, Budget& budget, Workers& workers)
      : piece_(piece), use_(use), budget_(budget), workers_(workers) {}

  bool advance(Work& work) override {
    if (!elimination_) {
      Work unlimited(Work::unlimited, budget_);
      elimination::Network network = recover_network(piece_, unlimited, elimination::Outcomes::named);
      for (elimination::Network::Variable& variable : network.variables)
        variable.is_maximised = use_ == Forms::Use::best;
      elimination_.emplace(std::move(network));
    }
    return elimination_->advance(work);
  }

  bool pick(const Picking& picking) override {
    const auto record = [&](std::size_t world, const auto& /*factor*/,
                            const elimination::Network::Entry& entry) {
      if (entry.outcome.is_coin()) picking.record(world, entry.outcome);
    };
    return !elimination_->trace_back(picking.world_count, picking.random, record, budget_, workers_)
                .is_zero();
  }

 private:
  const Piece& piece_;
  Forms::Use use_;
  Budget& budget_;
  Workers& workers_;
  std::optional<Elimination> elimination_;
};

class DiagramForm : public Form {
 public:
  DiagramForm(const Piece& piece, CoinOrder order, Budget& budget)
      : piece_(piece), order_(order), pacer_(budget) {}

  bool advance(Work& work) override {
    if (!builder_) {
      work.spend(work_of_ordering * piece_.size());
      builder_.emplace(piece_, order_, work.budget());
    }
    builder_->build(piece_.given, work);
    return true;
  }

  bool pick(const Picking& picking) override {
    const Edge root = builder_->edge(piece_.given);
    Branches branches(picking.random);
    if (weights_.empty()) weigh(root, branches);
    if (weights_[root].is_zero()) return false;
    for (std::size_t world = 0; world < picking.world_count; ++world) {
      for (Edge edge = root; edge != Diagrams::always;) {
        list(edge, branches);
        const Branch branch = branches.pick();
        picking.record(world, branch.outcome);
        edge = branch.edge;
      }
    }
    return true;
  }

 private:
  using Edge = Diagrams::Edge;
  struct Branch {
    Literal outcome;
    Edge edge;
  };
  using Branches = Lottery<Number, Branch>;

  /// Calls `visit(weight, branch)` for each outcome of the toss at the top of the edge.
  template <typename Visit>
  void for_each_branch(Edge edge, const Visit& visit) {
    const Diagrams& diagrams = builder_->diagrams();
    const Edge exit = diagrams.node(edge).exit;
    const std::uint32_t end = diagrams.choice_end(edge);
    const Piece::Choice toss = toss_of(piece_, diagrams.levels()[diagrams.level(edge)].coin);
    pacer_.step(toss.size);
    visit(toss.rest, Branch{!Literal(toss.first), exit});
    for (std::uint32_t level = end - toss.size; level < end; ++level) {
      const CoinId coin = diagrams.levels()[level].coin;
      const bool is_listed = diagrams.level(edge) == level;
      visit(piece_.chance(coin).yes, Branch{Literal(coin), is_listed ? diagrams.node(edge).high : exit});
      if (is_listed) edge = diagrams.node(edge).low;
    }
  }

  void list(Edge edge, Branches& branches) {
    branches.clear();
    for_each_branch(
        edge, [&](Number weight, Branch branch) { branches.add(weight * weights_[branch.edge], branch); });
  }

  /// A node comes after those that it leads to.
  void weigh(Edge root, Branches& branches) {
    std::vector<bool> is_reached(root + 2);
    is_reached[root] = true;
    for (Edge edge = root; edge > Diagrams::always; --edge) {
      if (is_reached[edge])
        for_each_branch(edge, [&](Number /*weight*/, Branch branch) { is_reached[branch.edge] = true; });
    }
    weights_.resize(is_reached.size());
    weights_[Diagrams::always] = Number::one();
    for (Edge edge = Diagrams::always + 1; edge <= root; ++edge) {
      if (!is_reached[edge]) continue;
      list(edge, branches);
      weights_[edge] = branches.total();
    }
  }

  const Piece& piece_;
  CoinOrder order_;
  Pacer pacer_;
  std::optional<DiagramBuilder> builder_;
  std::vector<Number> weights_;  ///< By edge
};

}  // namespace

Forms::Forms(const Piece& piece, Use use, Budget& budget, Workers& workers)
    : size_(size_of(piece)), budget_(budget) {
  const bool is_cyclic = has_cycle(piece.lineage);
  if (!is_cyclic) add(std::make_unique<TableForm>(piece, use, budget, workers), Elimination::share);
  for (const CoinOrder order : {CoinOrder::depth_first, CoinOrder::breadth_first})
    add(std::make_unique<DiagramForm>(piece, order, budget),
        is_cyclic ? share_of_cyclic_diagrams : share_of_acyclic_diagrams);
}

Form* Forms::advance(double allowance) {
  for (Rival& rival : rivals_) {
    try {
      if (rival.form && within(allowance * rival.share * size_, budget_,
                               [&](Work& work) { return rival.form->advance(work); })) {
        for (Rival& other : rivals_) {
          if (&other != &rival) other.form.reset();
        }
        return rival.form.get();
      }
    } catch (const Stopped& stopped) {
      if (stopped.reason != Stop::memory) throw;
      rival.form.reset();
    }
  }
  return nullptr;
}

bool Elimination::advance(Work& work) {
  try {
    if (!lacks_memory_ && search_.advance(work)) return true;
  } catch (const Stopped& stopped) {
    if (stopped.reason != Stop::memory) throw;
    lacks_memory_ = true;
  }
  Work part = work.part(static_cast<std::uint64_t>(static_cast<double>(work.left()) / share));
  if (!sparse_) sparse_ = std::make_unique<elimination::SparseSearch>(search_.network(), part);
  is_sparse_ = sparse_->advance(part);
  return is_sparse_;
}

Number Elimination::trace_back(std::size_t world_count, Random* random, const elimination::VisitEntry& visit,
                               Budget& budget, Workers& workers) const {
  return elimination::trace_back(
      is_sparse_ ? sparse_->job(budget)
                 : elimination::Job{search_.network(), search_.plan(), search_.segments(), budget, &workers},
      world_count, random, visit);
}

}  // namespace maybelog::count::worlds
