#include "reason/trees/trigger_graph.hpp"

#include <algorithm>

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

TriggerGraph::TriggerGraph(Model& model, Settings settings, Budget& budget)
    : model_(model),
      settings_(settings),
      budget_(budget),
      first_copies_(first_copies(model.rules)),
      program_(model, budget) {}

void TriggerGraph::grow() {
  program_.catch_up();
  trees_of_.resize(program_.fact_count());
  const std::size_t first_node = nodes_.size();
  const std::uint32_t first_instance = has_tree_.size();
  const TreeId first_fresh = std::exchange(first_fresh_, id_at<TreeId>(trees_.size()));
  has_tree_.resize(program_.instances().size());

  std::vector<std::uint32_t> touched;
  for (const FactId fact : fresh_facts_)
    touched.insert(touched.end(), program_.uses(fact).begin(), program_.uses(fact).end());
  sort_unique(touched);
  for (const std::uint32_t instance : touched) {
    if (instance < first_instance) combine_trees(instance, first_fresh);
  }
  for (std::uint32_t instance = first_instance; instance < has_tree_.size(); ++instance)
    combine_trees(instance, TreeId{0});
  round_nodes_ = decltype(round_nodes_)();

  for (std::size_t id = first_node; id < nodes_.size(); ++id) {
    collapse(id_at<NodeId>(id));
    std::erase_if(nodes_[id].trees, [&](TreeId tree) { return is_redundant(tree); });
  }
  keep_nonempty_nodes(first_node);
}

// Each level of `--depth` is a stratum, and adds instances to the facts of those before.
void TriggerGraph::end_stratum() {
  if (!settings_.max_height) grow_to_end();
}

// The resolver may add instances to any fact.
void TriggerGraph::finish() {
  program_.reopen();
  grow_to_end();
}

void TriggerGraph::grow_to_end() {
  program_.close();
  while (!fresh_facts_.empty() || has_tree_.size() < program_.instances().size()) {
    ++model_.rounds;
    budget_.report({"reasoning", model_.derivations});
    grow();
  }
}

// The trees from `first_fresh` on have not met this instance before. Taking each premise in turn as the first
// with such a tree meets every new combination once: the paper's k-compatible parents.
void TriggerGraph::combine_trees(std::uint32_t instance, TreeId first_fresh) {
  const GroundProgram::Instance& own = program_.instances()[instance];
  const std::span<const FactId> premises = program_.premises(own);
  std::vector<std::size_t> derived;
  for (std::size_t i = 0; i < premises.size(); ++i) {
    if (premises[i] != FactId::none) derived.push_back(i);
  }
  std::vector<TreeId> children(premises.size(), TreeId::leaf);
  if (derived.empty()) return add_tree(instance, children, derived);

  // Each copy of a rule has its body in an order of its own.
  std::ranges::sort(derived, {}, [&](std::size_t i) {
    const Atom& atom = model_.rules.rules[own.rule].body[model_.instances[own.rule].recorded[i]];
    return std::pair(atom.location.offset, i);
  });
  std::vector<std::span<const TreeId>> ranges;
  ranges.reserve(derived.size());
  for (const std::size_t i : derived) ranges.push_back(trees_of(premises[i]));
  std::vector<std::size_t> digits(ranges.size());
  for (std::span<const TreeId>& range : ranges) {
    const std::span<const TreeId> all = range;
    const std::size_t old_count =
        std::ranges::partition_point(all, [&](TreeId tree) { return tree < first_fresh; }) - all.begin();
    range = all.subspan(old_count);
    if (std::ranges::none_of(ranges, &std::span<const TreeId>::empty)) {
      do {
        for (std::size_t i = 0; i < ranges.size(); ++i) children[derived[i]] = ranges[i][digits[i]];
        add_tree(instance, children, derived);
      } while (next_combination(digits, ranges));
    }
    range = all.first(old_count);
  }
}

/// `derived` has the positions of the children that are no leaves, in the order of the node's parents.
void TriggerGraph::add_tree(std::uint32_t instance, std::span<const TreeId> children,
                            std::span<const std::size_t> derived) {
  take_step();
  const GroundProgram::Instance& own = program_.instances()[instance];
  std::u32string key(1, first_copies_[own.rule]);
  Node made{own.rule};
  for (const std::size_t i : derived) {
    const NodeId parent = info(children[i]).node;
    key.push_back(index_of(parent));
    made.depth = std::max(made.depth, node(parent).depth);
    made.height = std::max(made.height, node(parent).height);
  }
  made.height += model_.rules.rules[own.rule].height;
  if (++made.depth > program_.useful_depth(own.head) ||
      made.height > settings_.max_height.value_or(made.height))
    return;

  const auto [entry, is_new] = round_nodes_.try_emplace(key, id_at<NodeId>(nodes_.size()));
  if (is_new) {
    if (nodes_.size() == nodes_.capacity()) budget_.check_room(nodes_.size() * sizeof(Node));
    for (const char32_t parent : key.substr(1)) made.parents.push_back(NodeId{parent});
    nodes_.push_back(std::move(made));
  }
  node(entry->second).trees.push_back(store({own.head, entry->second, instance}, children));
  model_.derivations += has_tree_[instance] ? 1 : 0;  // The join has counted the first.
  has_tree_[instance] = true;
}

TreeId TriggerGraph::store(Tree tree, std::span<const TreeId> children) {
  if (trees_.size() + children_.size() >= Literal::max_index) throw Stopped(Stop::memory);
  tree.first_child = children_.size();
  tree.child_count = children.size();
  children_.append(children);
  trees_.push_back(tree);
  return id_at<TreeId>(trees_.size() - 1);
}

void TriggerGraph::take_step() {
  if (++steps_ % steps_between_checks != 0) return;
  budget_.check();
  if (steps_ > settings_.max_steps.value_or(steps_)) throw Stopped(Stop::timeout);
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
    node(id).trees.push_back(members.size() == 1 ? members[0]
                                                 : store({root(members[0]), id, no_instance}, members));
  }
}

/// Whether the root occurs a second time in every unfolding.
bool TriggerGraph::is_redundant(TreeId tree) {
  take_step();
  if (is_collapsed(tree))
    return std::ranges::all_of(children(tree), [&](TreeId member) { return is_redundant(member); });
  return std::ranges::any_of(children(tree),
                             [&](TreeId child) { return always_contains(child, root(tree)); });
}

// An AND tree always contains the fact if some child does, and an OR tree if every member does. So nothing is
// unfolded, and each shared tree is looked at once. None that is older than the fact can contain it.
bool TriggerGraph::always_contains(TreeId tree, FactId fact) {
  if (trees_of(fact).empty()) return false;
  const auto known = [&](TreeId child) -> std::optional<bool> {
    if (child == TreeId::leaf) return false;
    const Tree& own = info(child);
    if (own.root == fact || child < trees_of(fact).front()) return own.root == fact;
    return own.last_sought == fact ? std::optional(own.is_unavoidable) : std::nullopt;
  };
  std::vector<std::pair<TreeId, std::size_t>> path;  // Each with the next child to look at
  if (!known(tree)) path.emplace_back(tree, 0);
  while (!path.empty()) {
    auto& [current, next] = path.back();
    const std::span<const TreeId> below = children(current);
    const bool decisive = !is_collapsed(current);
    while (next < below.size() && known(below[next]) == !decisive) ++next;
    if (next < below.size() && !known(below[next])) {
      path.emplace_back(below[next], 0);
      continue;
    }
    info(current).last_sought = fact;
    info(current).is_unavoidable = next < below.size() ? decisive : !decisive;
    path.pop_back();
  }
  return *known(tree);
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

}  // namespace maybelog::reason
