// The trigger graph for Graphviz, with the nodes of one depth in one row.
#include <map>

#include <fmt/core.h>

#include "explain/write/labels.hpp"
#include "export/exports.hpp"

namespace maybelog::exports {

std::string to_dot(const TriggerGraph& graph) {
  std::string out = R"(digraph trigger_graph {
  node [shape=box, style="rounded,filled", fillcolor="#e8effc", color="#9aa7b8", fontname=Helvetica, fontsize=11];
  edge [color="#556070", arrowsize=0.7];
)";
  std::map<std::size_t, std::string> rows;
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    const TriggerGraph::Node& node = graph.nodes[i];
    const std::string label =
        fmt::format("v{}  {}\n{}\ndepth {}, {}, {}", i + 1, explain::place_text(node.file, node.line),
                    node.rule, node.depth, explain::count_text(node.facts.size(), "fact"),
                    explain::count_text(node.trees.size(), "tree"));
    out += fmt::format("  v{} [label={}];\n", i + 1, explain::dot_string(label));
    for (const std::size_t parent : node.parents) out += fmt::format("  v{} -> v{};\n", parent + 1, i + 1);
    rows[node.depth] += fmt::format(" v{};", i + 1);
  }
  for (const auto& [depth, nodes] : rows) out += fmt::format("  {{ rank=same;{} }}\n", nodes);
  return out + "}\n";
}

}  // namespace maybelog::exports
