#include "reason/trees/trigger_graph.hpp"

#include <algorithm>
#include <array>

#include "reason/collect.hpp"

namespace maybelog::reason {
namespace {

constexpr std::size_t steps_between_checks = 1024;

template <typename T>
void sort_unique(std::vector<T>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

/// Steps an odometer whose digit i runs over `ranges[i]`. False once it has gone all the way round.
bool next_combination(std::vector<std::size_t>& digits, const std::vector<std::span<const TreeId>>& ranges) {
  for (std::size_t i = digits.size(); i-- > 0;) {
    if (++digits[i] < ranges[i].size()) return true;
    digits[i] = 0;
  }
  return false;
}

}  // namespace

// The facts keep their numbers, as atoms with one literal that `take_lineage` points at their trees.
TriggerGraph::TriggerGraph(Model& model, const Numbering& numbering, Settings settings, Context& context)
    : rules_(model.rules),
      settings_(settings),
      budget_(context.budget),
      program_(model, numbering, context.budget),
      fact_count_(numbering.atom_count()),
      lineage_(collect_coins(model, numbering, context)),
      trees_of_(fact_count_) {
  while (lineage_.atom_count() < fact_count_) {
    lineage_.add_derivation(std::array{Literal::never()});
    lineage_.end_atom();
  }
}

void TriggerGraph::grow() {
  do {
    ++round_;
    budget_.report({"growing trees", trees_.size()});
    const std::size_t first_new = nodes_.size();
    round_nodes_.clear();
    for (const std::uint32_t instance : instances_touching_last_round())
      combine_trees(program_.instances()[instance]);
    for (std::size_t id = first_new; id < nodes_.size(); ++id) {
      collapse(id_at<NodeId>(id));
      std::erase_if(nodes_[id].trees, [&](TreeId tree) { return is_redundant(tree); });
    }
    keep_nonempty_nodes(first_new);
  } while (!fresh_facts_.empty());
}

std::vector<std::uint32_t> TriggerGraph::instances_touching_last_round() {
  std::vector<std::uint32_t> instances;
  for (std::uint32_t instance = 0; round_ == 1 && instance < program_.instances().size(); ++instance) {
    if (std::ranges::none_of(program_.body(program_.instances()[instance]), is_derived))
      instances.push_back(instance);
  }
  for (const AtomId fact : fresh_facts_)
    instances.insert(instances.end(), program_.uses(fact).begin(), program_.uses(fact).end());
  sort_unique(instances);
  return instances;
}

// Parents are k-compatible if all are shallower than k and one has depth k - 1. Taking each body fact in turn
// as the first with such a parent meets every compatible combination once.
void TriggerGraph::combine_trees(const GroundProgram::Instance& instance) {
  if (round_ > program_.useful_depth(instance.head)) return;
  const std::span<const Literal> body = program_.body(instance);
  std::vector<std::size_t> positions;
  std::vector<std::span<const TreeId>> ranges;
  for (std::size_t position = 0; position < body.size(); ++position) {
    if (!is_derived(body[position])) continue;
    positions.push_back(position);
    ranges.emplace_back(trees_of_[index_of(body[position].atom())]);
  }
  if (positions.empty()) return add_tree(instance, body);

  std::vector<Literal> children(body.begin(), body.end());
  std::vector<std::size_t> digits(ranges.size());
  for (std::span<const TreeId>& range : ranges) {
    const std::span<const TreeId> all = range;
    const auto is_old = [&](TreeId tree) { return node(info(tree).node).depth + 1 < round_; };
    const std::size_t old_count = std::ranges::partition_point(all, is_old) - all.begin();
    range = all.subspan(old_count);
    if (std::ranges::none_of(ranges, &std::span<const TreeId>::empty)) {
      do {
        for (std::size_t i = 0; i < ranges.size(); ++i)
          children[positions[i]] = Literal(ranges[i][digits[i]]);
        add_tree(instance, children);
      } while (next_combination(digits, ranges));
    }
    range = all.first(old_count);
  }
}

void TriggerGraph::add_tree(const GroundProgram::Instance& instance, std::span<const Literal> children) {
  take_step();
  std::u32string key(1, instance.rule);
  unsigned height = 0;
  for (const Literal child : children) {
    if (!is_tree(child)) continue;
    key.push_back(index_of(info(child.atom()).node));
    height = std::max(height, node(info(child.atom()).node).height);
  }
  height += rules_.rules[instance.rule].height;
  if (height > settings_.max_height.value_or(height)) return;

  const auto [entry, is_new] = round_nodes_.try_emplace(key, id_at<NodeId>(nodes_.size()));
  if (is_new) {
    if (nodes_.size() == nodes_.capacity()) budget_.check_room(nodes_.size() * sizeof(Node));
    nodes_.push_back({instance.rule, {}, round_, height});
    for (const char32_t parent : key.substr(1)) nodes_.back().parents.push_back(NodeId{parent});
  }
  lineage_.add_derivation(children);
  node(entry->second).trees.push_back(close_tree(instance.head, entry->second));
}

void TriggerGraph::take_step() {
  if (++steps_ % steps_between_checks != 0) return;
  budget_.check();
  if (steps_ > settings_.max_steps.value_or(steps_)) throw Stopped(Stop::timeout);
}

TreeId TriggerGraph::close_tree(AtomId root, NodeId node) {
  if (lineage_.atom_count() + fact_count_ >= Literal::max_index) throw Stopped(Stop::memory);
  trees_.push_back({root, node});
  return lineage_.end_atom();
}

/// Joins the node's trees with one root under an OR, if it has `threshold` trees to a root on average.
void TriggerGraph::collapse(NodeId id) {
  if (!settings_.threshold) return;
  std::vector<TreeId> trees = node(id).trees;
  std::ranges::stable_sort(trees, {}, [&](TreeId tree) { return root(tree); });
  std::vector<std::span<const TreeId>> by_root;
  for (auto first = trees.begin(); first != trees.end(); first += by_root.back().size()) {
    by_root.emplace_back(
        first, std::find_if(first, trees.end(), [&](TreeId tree) { return root(tree) != root(*first); }));
  }
  if (trees.size() < std::size_t{*settings_.threshold} * by_root.size()) return;
  node(id).trees.clear();
  for (const std::span<const TreeId> members : by_root) {
    if (members.size() == 1) {
      node(id).trees.push_back(members[0]);
      continue;
    }
    const TreeId collapsed = id_at<TreeId>(lineage_.atom_count());
    node(id).trees.push_back(collapsed);
    for (const TreeId member : members) lineage_.add_derivation(std::array{Literal(member)});
    close_tree(root(members[0]), id);
    info(collapsed).is_collapsed = true;
  }
}

/// Whether the root occurs a second time in every unfolding.
bool TriggerGraph::is_redundant(TreeId tree) {
  take_step();
  const std::span<const Literal> children = lineage_.literals_of(tree);
  if (is_collapsed(tree))
    return std::ranges::all_of(children, [&](Literal member) { return is_redundant(member.atom()); });
  return std::ranges::any_of(
      children, [&](Literal child) { return is_tree(child) && always_contains(child.atom(), root(tree)); });
}

// An AND tree always contains the fact if some child does, and an OR tree if every member does. So nothing is
// unfolded, and each shared tree is looked at once.
bool TriggerGraph::always_contains(TreeId tree, AtomId fact) {
  const auto known = [&](Literal child) -> std::optional<bool> {
    if (!is_tree(child) || !program_.share_cycle(root(child.atom()), fact)) return false;
    const Tree& own = info(child.atom());
    if (own.root == fact) return true;
    return own.last_sought == fact ? std::optional(own.is_unavoidable) : std::nullopt;
  };
  std::vector<std::pair<TreeId, std::size_t>> path;  // Each with the next child to look at
  if (!known(Literal(tree))) path.emplace_back(tree, 0);
  while (!path.empty()) {
    auto& [current, next] = path.back();
    const std::span<const Literal> children = lineage_.literals_of(current);
    const bool decisive = !is_collapsed(current);
    while (next < children.size() && known(children[next]) == !decisive) ++next;
    if (next < children.size() && !known(children[next])) {
      path.emplace_back(children[next].atom(), 0);
      continue;
    }
    info(current).last_sought = fact;
    info(current).is_unavoidable = next < children.size() ? decisive : !decisive;
    path.pop_back();
  }
  return *known(Literal(tree));
}

void TriggerGraph::keep_nonempty_nodes(std::size_t first) {
  nodes_.erase(std::remove_if(nodes_.begin() + first, nodes_.end(),
                              [](const Node& each) { return each.trees.empty(); }),
               nodes_.end());
  fresh_facts_.clear();
  for (std::size_t id = first; id < nodes_.size(); ++id) {
    for (const TreeId tree : nodes_[id].trees) {
      info(tree).node = id_at<NodeId>(id);
      trees_of_[index_of(root(tree))].push_back(tree);
      fresh_facts_.push_back(root(tree));
    }
  }
  sort_unique(fresh_facts_);
}

Lineage TriggerGraph::take_lineage() {
  round_nodes_ = {};
  for (std::size_t fact = 1; fact < fact_count_; ++fact) {
    for (const TreeId tree : trees_of_[fact]) lineage_.add_derivation(std::array{Literal(tree)});
    const Literal any_tree(lineage_.end_atom());
    lineage_.literals[lineage_.starts[fact]] = any_tree.marked_last(true);
  }
  return std::move(lineage_);
}

}  // namespace maybelog::reason
