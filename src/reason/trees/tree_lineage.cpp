#include "reason/trees/tree_lineage.hpp"

#include <algorithm>
#include <array>

#include "reason/collect.hpp"

namespace maybelog::reason {
namespace {

class TreeWriter {
 public:
  TreeWriter(const TriggerGraph& graph, Model& model, const Numbering& numbering, Context& context)
      : graph_(graph),
        model_(model),
        numbering_(numbering),
        pacer_(context.budget),
        reader_(model, numbering, context.budget),
        lineage_(collect_coins(model, numbering, context)) {}

  Lineage unrolled() {
    if (numbering_.atom_count() + graph_.tree_count() > Literal::max_index) throw Stopped(Stop::memory);
    write_facts([&](std::span<const TreeId> trees) { add_alternatives(trees); });
    for (std::size_t id = 0; id < graph_.tree_count(); ++id) {
      const auto tree = id_at<TreeId>(id);
      graph_.is_collapsed(tree) ? add_alternatives(graph_.children(tree))
                                : add_instance(graph_.instance(tree), graph_.children(tree));
      lineage_.end_atom();
    }
    return std::move(lineage_);
  }

  Lineage merged() {
    std::vector<std::uint32_t> tops;
    write_facts([&](std::span<const TreeId> trees) {
      tops.clear();
      for (const TreeId& tree : trees) {
        for (const TreeId member : graph_.is_collapsed(tree) ? graph_.children(tree) : std::span(&tree, 1))
          tops.push_back(graph_.instance(member));
      }
      std::ranges::sort(tops);
      tops.erase(std::unique(tops.begin(), tops.end()), tops.end());
      for (const std::uint32_t instance : tops) add_instance(instance, {});
    });
    return std::move(lineage_);
  }

 private:
  /// Closes an atom for each fact of the numbering, after `add(its trees)`.
  template <typename Add>
  void write_facts(const Add& add) {
    for (std::uint32_t index = 0; index < model_.relations.size(); ++index) {
      const PredicateId predicate{index};
      for (Row row = 0; row < numbering_.atom_count(predicate); ++row) {
        pacer_.step();
        const FactId fact = graph_.program().find({predicate, row});
        if (fact != FactId::none && numbering_.literal({predicate, row}) != Literal::always())
          add(graph_.trees_of(fact));
        lineage_.end_atom();
      }
    }
  }

  void add_alternatives(std::span<const TreeId> trees) {
    pacer_.step(trees.size());
    for (const TreeId tree : trees) lineage_.add_derivation(std::array{Literal(atom_of(tree, numbering_))});
  }

  /// Without `children`, each premise stands for its fact.
  void add_instance(std::uint32_t position, std::span<const TreeId> children) {
    pacer_.step();
    const GroundProgram::Instance& instance = graph_.program().instances()[position];
    reader_.read(instance.rule, instance.position, literals_);
    for (std::size_t i = 0; i < children.size(); ++i) {
      if (children[i] != TreeId::leaf) literals_[i] = Literal(atom_of(children[i], numbering_));
    }
    if (!model_.keeps_certain) std::erase(literals_, Literal::always());
    lineage_.add_derivation(literals_);
  }

  const TriggerGraph& graph_;
  Model& model_;
  const Numbering& numbering_;
  Pacer pacer_;
  InstanceReader reader_;
  Lineage lineage_;
  std::vector<Literal> literals_;
};

}  // namespace

Lineage unrolled_lineage(const TriggerGraph& graph, Model& model, const Numbering& numbering,
                         Context& context) {
  return TreeWriter(graph, model, numbering, context).unrolled();
}

Lineage lineage_to_count(const TriggerGraph& graph, Model& model, const Numbering& numbering,
                         Context& context) {
  TreeWriter writer(graph, model, numbering, context);
  return graph.settings().threshold && !graph.settings().max_height ? writer.merged() : writer.unrolled();
}

}  // namespace maybelog::reason
