// Finds the variables of many values that a lineage hides.
//
// Atoms are taken in layers, inputs first. Those that share a cause form a block. Blocks of one layer whose
// causes read the same variables go into one table if they never act in the same row, for then their atoms
// exclude each other. Nothing is assumed: a block that turns out not to be exclusive is taken apart into
// Boolean atoms.
#include "count/elimination/network/network.hpp"

#include <algorithm>
#include <deque>
#include <map>

#include "base/disjoint_sets.hpp"
#include "count/elimination/network/network_builder.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count::elimination {
namespace {

/// To find values that exclude each other is worth a table of so many rows, however few its laws.
constexpr double rows_worth_trying = 4096;
/// A block is offered to so many of the latest tables.
constexpr std::size_t most_offers = 8;

/// Atoms that share causes, known by the node of the first.
struct Block {
  std::uint32_t node;
  std::uint32_t reader;  ///< The first block that reads it. What one reads is likely to be one variable.
  std::vector<Law> laws;
  Scope scope;
};

class Recoverer {
 public:
  Recoverer(const Piece& piece, Outcomes outcomes, Work& work)
      : piece_(piece),
        work_(work),
        observed_(piece.lineage, {&piece.given, 1}),
        causes_(piece, observed_, outcomes, work),
        builder_(piece, observed_, work),
        is_apart_(node_limit(piece.lineage)) {}

  Network run() {
    Graph inputs = link_blocks();
    if (take_cycles_apart(inputs)) inputs = link_blocks();
    const Components order = layers(inputs);
    for (std::uint32_t layer = 0; layer < order.size(); ++layer) {
      builder_.set_depth(layer);
      add_layer(order.members.targets(layer));
    }
    Network& network = builder_.network();
    // An atom that nothing can derive has no table to heed what was observed of it.
    const auto is_denied = [&](Literal literal) {
      return builder_.event_of(causes_.resolved(literal)) == Event::never();
    };
    if (std::ranges::any_of(observed_.basis(), is_denied))
      network.factors.push_back({{}, no_variable, {}, 0});
    if (network.factors.empty()) network.factors.push_back({{}, no_variable, {{0, 0, Number::one()}}, 0});
    for (const Literal root : piece_.roots)
      network.roots.push_back(builder_.event_of(causes_.resolved(root)));
    return std::move(network);
  }

 private:
  /// Forms the blocks, and returns the graph from each to those that it reads.
  Graph link_blocks() {
    const std::size_t node_count = is_apart_.size();
    work_.spend(2 * node_count);
    blocks_.reset(node_count);
    for (const Cause& cause : causes_.all()) {
      if (is_apart(cause)) continue;
      for (const Effect& effect : cause.effects)
        blocks_.join(node_of(cause.effects[0].literal), node_of(effect.literal));
    }
    std::vector<Graph::Edge> owned;
    std::vector<Graph::Edge> reads;
    readers_.assign(node_count, ~0U);
    for (std::uint32_t index = 0; index < causes_.all().size(); ++index) {
      const Cause& cause = causes_.all()[index];
      for (const Effect& effect : is_apart(cause) ? cause.effects : cause.effects.first(1)) {
        const std::uint32_t block = blocks_.first(node_of(effect.literal));
        owned.emplace_back(block, index);
        for (const Literal literal : cause.body) {
          const std::uint32_t input = blocks_.first(node_of(literal));
          reads.emplace_back(block, input);
          readers_[input] = std::min(readers_[input], block);
        }
      }
    }
    causes_of_ = Graph(node_count, owned);
    return {node_count, reads};
  }

  bool is_apart(const Cause& cause) const { return is_apart_[node_of(cause.effects[0].literal)]; }
  void take_apart(std::uint32_t block) {
    for (const std::uint32_t cause : causes_of_.targets(block)) {
      for (const Effect& effect : causes_.all()[cause].effects) is_apart_[node_of(effect.literal)] = true;
    }
  }

  /// The atoms have no cycle, but blocks may. Says whether there was one.
  bool take_cycles_apart(const Graph& inputs) {
    if (piece_.choices.empty()) return false;
    const Components components = strong_components(inputs);
    bool found = false;
    for (std::uint32_t block = 0; block < inputs.size(); ++block) {
      const auto is_on_cycle = [&](std::uint32_t input) {
        return components.of_vertex[input] == components.of_vertex[block];
      };
      if (std::ranges::none_of(inputs.targets(block), is_on_cycle)) continue;
      take_apart(block);
      found = true;
    }
    return found;
  }

  /// Nothing if the cause cannot act. For an atom that stands apart, it is the law of that effect alone.
  std::optional<Law> law_of(std::uint32_t index, Literal atom) {
    const Cause& cause = causes_.all()[index];
    if (!is_apart(cause) || cause.effects.size() == 1) return builder_.law_of(cause);
    const auto [selector, is_new] = selectors_.try_emplace(index, cause.effects.size(), Event::never());
    if (std::optional<Law> law = is_new ? builder_.law_of(cause) : std::nullopt) {
      selector->second = builder_.add_selector(std::move(*law));
    }
    const auto position =
        std::ranges::lower_bound(cause.effects, atom, {}, &Effect::literal) - cause.effects.begin();
    const Effect& certain = own_effects_.emplace_back(Effect{atom, Number::one()});
    Law law{{selector->second[position]}, {&certain, 1}, Number()};
    return law.normalise(builder_.network()) ? std::optional(std::move(law)) : std::nullopt;
  }

  void add_layer(std::span<const std::uint32_t> nodes) {
    std::vector<Block> blocks;
    for (const std::uint32_t node : nodes) {
      Block block{node, readers_[node]};
      for (const std::uint32_t cause : causes_of_.targets(node)) {
        if (std::optional<Law> law = law_of(cause, literal_at(node))) block.laws.push_back(std::move(*law));
      }
      if (block.laws.empty()) continue;
      work_.spend(20);
      block.scope = scope_of(block.laws);
      blocks.push_back(std::move(block));
    }
    // Wide scopes come first, so that a table can join one whose scope holds its own.
    std::ranges::sort(blocks, [](const Block& left, const Block& right) {
      if (left.scope.size() != right.scope.size()) return left.scope.size() > right.scope.size();
      return std::tie(left.scope, left.reader, left.node) < std::tie(right.scope, right.reader, right.node);
    });
    for_each_run(blocks, &Block::scope, [&](std::span<Block> alike) { add_alike(alike); });
    for (const Table& table : std::exchange(open_tables_, {})) builder_.define(table);
    tables_reading_.clear();
  }

  template <typename Key, typename Visit>
  static void for_each_run(std::span<Block> blocks, Key Block::*key, const Visit& visit) {
    while (!blocks.empty()) {
      std::size_t size = 1;
      while (size < blocks.size() && blocks[size].*key == blocks[0].*key) ++size;
      visit(blocks.first(size));
      blocks = blocks.subspan(size);
    }
  }

  /// For blocks with one scope.
  void add_alike(std::span<Block> blocks) {
    const Scope& scope = blocks[0].scope;
    std::size_t length = 0;
    bool has_many_effects = blocks.size() > 1;
    for (const Block& block : blocks) {
      for (const Law& law : block.laws) {
        length += builder_.length_of(law);
        has_many_effects |= law.effects.size() > 1;
      }
    }
    if (!builder_.is_compact(scope, length) &&
        !(has_many_effects && size_of(scope, builder_.network()) <= rows_worth_trying)) {
      for (Block& block : blocks) add_apart(block);
      return;
    }
    std::vector<Table> tables;
    for_each_run(blocks, &Block::reader, [&](std::span<Block> siblings) {
      if (siblings.size() > 1 && place_together(siblings, tables)) return;
      for (Block& block : siblings) {
        if (!place(block.laws, scope, tables)) add_apart(block);
      }
    });
    for (Table& table : tables) offer_to_wider(std::move(table));
  }

  bool place_together(std::span<Block> blocks, std::vector<Table>& tables) {
    std::vector<Law> laws;
    for (const Block& block : blocks) laws.insert(laws.end(), block.laws.begin(), block.laws.end());
    return place(laws, blocks[0].scope, tables);
  }

  /// False if the laws' own effects do not exclude each other.
  bool place(std::vector<Law>& laws, const Scope& scope, std::vector<Table>& tables) {
    for (std::size_t offers = 0; offers < std::min(most_offers, tables.size()); ++offers) {
      Table& table = tables[tables.size() - 1 - offers];
      if (!table.is_full() && table.add(laws)) return true;
    }
    Table table(scope, builder_.network(), work_);
    if (!table.add(laws)) return false;
    if (table.is_full()) {
      builder_.define(table);
    } else {
      tables.push_back(std::move(table));
    }
    return true;
  }

  /// A value need not depend on all that the other values of its variable do.
  void offer_to_wider(Table table) {
    if (table.is_full()) return builder_.define(table);
    const std::vector<std::size_t>& candidates = tables_reading_[table.scope()[0]];
    for (std::size_t offers = 0; offers < std::min(most_offers, candidates.size()); ++offers) {
      Table& wider = open_tables_[candidates[candidates.size() - 1 - offers]];
      if (wider.scope().size() == table.scope().size() ||
          !std::ranges::includes(wider.scope(), table.scope()))
        continue;
      std::vector<Law> laws(table.laws().begin(), table.laws().end());
      if (wider.add(laws)) return;
    }
    for (const VariableId variable : table.scope()) tables_reading_[variable].push_back(open_tables_.size());
    open_tables_.push_back(std::move(table));
  }

  /// Makes each atom of the block a Boolean variable.
  void add_apart(Block& block) {
    const auto has_one_effect = [&](std::uint32_t cause) { return causes_.all()[cause].effects.size() == 1; };
    if (is_apart_[block.node] || std::ranges::all_of(causes_of_.targets(block.node), has_one_effect))
      return builder_.define(literal_at(block.node), std::move(block.laws));
    take_apart(block.node);
    std::map<Literal, std::vector<Law>> laws_of;
    for (const std::uint32_t cause : causes_of_.targets(block.node)) {
      for (const Effect& effect : causes_.all()[cause].effects) {
        if (std::optional<Law> law = law_of(cause, effect.literal))
          laws_of[effect.literal].push_back(std::move(*law));
      }
    }
    for (auto& [atom, laws] : laws_of) builder_.define(atom, std::move(laws));
  }

  const Piece& piece_;
  Work& work_;
  const Observations observed_;
  const Causes causes_;
  NetworkBuilder builder_;

  std::vector<bool> is_apart_;  ///< By node: whether it is a block alone, though it may share causes
  DisjointSets blocks_;
  Graph causes_of_;                     ///< From a block
  std::vector<std::uint32_t> readers_;  ///< By block
  std::map<std::uint32_t, std::vector<Event>>
      selectors_;  ///< By cause of atoms that stand apart: its effects
  std::deque<Effect> own_effects_;

  // Of the layer in hand:
  std::vector<Table> open_tables_;
  std::map<VariableId, std::vector<std::size_t>> tables_reading_;
};

}  // namespace

Network recover_network(const Piece& piece, Work& work, Outcomes outcomes) {
  return Recoverer(piece, outcomes, work).run();
}

}  // namespace maybelog::count::elimination
