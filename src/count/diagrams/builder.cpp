// Work may run out in any conjunction, so where the builder stands is kept in its members, and not in locals.
#include "count/diagrams/builder.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

namespace maybelog::count {
namespace {

/// Fewer nodes than this take too little memory to be worth collecting.
constexpr std::size_t least_collected = 1 << 19;
/// A cycle of more atoms over few coins comes straight from reasoning. In the order in which that derived
/// them, they are read in sequence and settle in fewer visits.
constexpr std::size_t huge_component = 1000;
/// Garbage is collected when the nodes have multiplied by this, which keeps its share of the time small.
constexpr std::size_t growth_between_collections = 3;

std::vector<Diagrams::Level> levels_of(const Piece& piece, CoinOrder order) {
  std::vector<Diagrams::Level> levels;
  for (const CoinId coin : order_coins(piece, order)) {
    const ChoiceId id = piece.lineage.choice(coin);
    const std::uint32_t size = id == ChoiceId::none ? 1 : piece.choices[index_of(id)].size;
    const std::uint32_t offset = index_of(coin) - index_of(piece.first_of_choice(coin));
    levels.push_back({coin, static_cast<std::uint32_t>(levels.size()) - offset + size});
  }
  return levels;
}

/// From each atom to those of its component that use it.
Graph find_cyclic_users(const Lineage& lineage, const Components& components) {
  std::vector<Graph::Edge> uses;
  std::vector<std::uint32_t> last_users(lineage.atom_count());
  for (std::uint32_t user = 1; user < lineage.atom_count(); ++user) {
    for (const Literal literal : lineage.literals_of(AtomId{user})) {
      if (literal.is_coin()) continue;
      const std::uint32_t atom = index_of(literal.atom());
      if (components.of_vertex[atom] != components.of_vertex[user]) continue;
      assert(!literal.is_negated());
      if (std::exchange(last_users[atom], user) != user) uses.emplace_back(atom, user);
    }
  }
  return {lineage.atom_count(), uses};
}

}  // namespace

DiagramBuilder::DiagramBuilder(const Piece& piece, CoinOrder order, Budget& budget)
    : piece_(piece),
      components_(strong_components(atom_graph(piece.lineage))),
      diagrams_(levels_of(piece, order), budget),
      conjoiner_(diagrams_),
      edges_(node_limit(piece.lineage), Diagrams::never),
      next_collection_(least_collected + piece.size()) {
  if (components_.size() < piece.lineage.atom_count()) {
    cyclic_users_ = find_cyclic_users(piece.lineage, components_);
    clocks_.resize(piece.lineage.atom_count());
  }
  for (std::uint32_t level = 0; level < diagrams_.levels().size(); ++level) {
    edges_[node_of(Literal(diagrams_.levels()[level].coin))] =
        diagrams_.make(level, Diagrams::never, Diagrams::always);
  }
}

// Components come in the order of the roots.
void DiagramBuilder::build(Literal literal, Work& work) {
  while (!literal.is_coin() && component_ <= components_.of_vertex[index_of(literal.atom())]) {
    const std::span<const std::uint32_t> members = components_.members.targets(component_);
    if (waiting_.empty()) {
      waiting_.insert(waiting_.end(), members.begin(), members.end());
      if (members.size() > huge_component && piece_.has_few_coins()) std::ranges::sort(waiting_);
    }
    visit_next(work);
  }
}

// An atom on a cycle is visited again when an input has grown, and then only for the derivations that have
// such an input. The atom fails if it failed so far and all of these fail.
void DiagramBuilder::visit_next(Work& work) {
  const std::uint32_t atom = waiting_.front();
  const bool is_on_cycle = components_.members.targets(component_).size() > 1;
  const Literal head(AtomId{atom});
  if (!visit_) {
    work.spend(1 + piece_.lineage.literals_of(head.atom()).size() +
               (is_on_cycle ? cyclic_users_.targets(atom).size() : 0));
    visit_ = {piece_.lineage.literals_of(head.atom()),
              is_on_cycle ? std::exchange(clocks_[atom].visited, ++time_) : 0};
    edges_.push_back(edge(!head));
  }
  const auto has_grown = [&, last_visit = visit_->last_visit](Literal literal) {
    return !literal.is_coin() && clocks_[index_of(literal.atom())].grown > last_visit;
  };
  const auto is_impossible = [&](Literal literal) { return edge(literal) == Diagrams::never; };
  for (const Derivation body : Derivations(visit_->rest)) {
    if (visit_->last_visit != 0 && std::ranges::none_of(body, has_grown)) continue;
    if (std::ranges::any_of(body, is_impossible)) continue;
    visit_->rest = visit_->rest.subspan(body.data() - visit_->rest.data());
    const std::size_t first_operand = visit_->first_operand.value_or(edges_.size());
    if (!visit_->first_operand) {
      for (const Literal literal : body) edges_.push_back(edge(literal));
    }
    conjoin(first_operand, work);
    edges_.back() = Diagrams::negation(edges_.back());
    // Over few coins most derivations repeat each other, and are not worth sorting.
    if (edges_.back() == Diagrams::always || edges_.back() == edges_.end()[-2]) edges_.pop_back();
  }
  visit_->rest = {};
  conjoin(node_limit(piece_.lineage), work);

  const Edge grown = Diagrams::negation(edges_.back());
  edges_.pop_back();
  visit_.reset();
  waiting_.pop_front();
  const bool has_changed = std::exchange(edges_[node_of(head)], grown) != grown;
  if (is_on_cycle) {
    if (has_changed) wake_users(atom);
    clocks_[atom].is_waiting = false;
  }
  if (waiting_.empty()) ++component_;
}

/// Leaves the conjunction in the place of its operands. The deepest go first: then each step passes through
/// the top of what is there, not through all of it. Then the oldest, whose conjunction is likeliest to be in
/// the cache.
void DiagramBuilder::conjoin(std::size_t first_operand, Work& work) {
  if (!std::exchange(visit_->first_operand, first_operand) && edges_.size() > first_operand + 2) {
    std::ranges::sort(std::span(edges_).subspan(first_operand), {},
                      [&](Edge edge) { return std::pair(diagrams_.level(edge), ~edge); });
  }
  while (edges_.size() > first_operand + 1) {
    const Edge result = conjoiner_.conjunction(edges_.end()[-2], edges_.back(), work);
    edges_.pop_back();
    edges_.back() = result;
    if (diagrams_.size() >= next_collection_ && conjoiner_.is_idle()) drop_garbage(work);
  }
  visit_->first_operand.reset();
}

void DiagramBuilder::wake_users(std::uint32_t atom) {
  clocks_[atom].grown = time_;
  for (const std::uint32_t user : cyclic_users_.targets(atom)) {
    if (!std::exchange(clocks_[user].is_waiting, true)) waiting_.push_back(user);
  }
}

/// With the garbage go the diagrams of the atoms whose users are all built.
void DiagramBuilder::drop_garbage(Work& work) {
  std::vector<bool> is_needed(node_limit(piece_.lineage));
  for (const Literal root : piece_.roots) is_needed[node_of(root)] = true;
  is_needed[node_of(piece_.given)] = true;
  for (std::uint32_t atom = 0; atom < piece_.lineage.atom_count(); ++atom) {
    if (components_.of_vertex[atom] < component_) continue;
    for (const Literal literal : piece_.lineage.literals_of(AtomId{atom})) is_needed[node_of(literal)] = true;
  }
  for (std::size_t node = 0; node < is_needed.size(); ++node) {
    if (!is_needed[node]) edges_[node] = Diagrams::never;
  }
  const std::size_t spent = diagrams_.size() / 2;
  diagrams_.collect_garbage(edges_, work.budget());
  conjoiner_.forget();
  ++generation_;
  next_collection_ = least_collected + piece_.size() + growth_between_collections * diagrams_.size();
  work.spend(spent);
}

}  // namespace maybelog::count
