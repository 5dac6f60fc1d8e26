// An answer's proofs as one graph, in which they share their atoms. Boxes are atoms, and the vertices between
// them are rule instances. The most probable proof is in bold.
#include <map>
#include <set>

#include <fmt/core.h>

#include "explain/wording.hpp"
#include "explain/write/labels.hpp"
#include "explain/write/writers.hpp"

namespace maybelog::explain {
namespace {

constexpr const char* answer_style = R"(fillcolor="#1f4fa3", fontcolor=white)";
constexpr const char* derived_style = R"(fillcolor="#e8effc")";
constexpr const char* fact_style = R"(fillcolor="#e4f5e9")";
constexpr const char* negation_style = R"(fillcolor="#fdeae6")";
constexpr const char* instance_style = R"(shape=plain, style="", fontsize=9, fontcolor="#556070")";
constexpr const char* best_style = R"(color="#1f4fa3", penwidth=1.8)";

class Cluster {
 public:
  Cluster(std::string& out, std::size_t number) : out_(out), number_(number) {}

  void add_answer(const Answer& answer) {
    vertex(answer.atom, answer.atom + '\n' + probability_text(answer), answer_style);
  }

  void add_proof(const Proof& proof, bool is_best) {
    std::vector<std::string> vertices;
    for (const Step& step : proof.steps) vertices.push_back(vertex_of(step));
    const std::string answer = name(0);
    if (vertices[0] != answer) add_edge(vertices[0], answer, is_best);
    for (std::size_t i = 0; i < proof.steps.size(); ++i) {
      const Step& step = proof.steps[i];
      if (step.kind != Step::Kind::rule) continue;
      const std::string label = coin_text(step.probability, place_text(step.file, step.line));
      std::string key = vertices[i] + ' ' + label;
      for (const std::size_t premise : step.premises) key += ' ' + vertices[premise];
      const std::string instance = vertex(key, label, instance_style);
      add_edge(instance, vertices[i], is_best);
      for (const std::size_t premise : step.premises) add_edge(vertices[premise], instance, is_best);
    }
  }

  void add_failure(const Failure& failure) {
    const std::string label =
        fmt::format("{}\n{}", place_text(failure.file, failure.line),
                    failure.goal.empty() ? "proves it in no possible world" : failure.goal + " fails");
    add_edge(vertex(label, label, negation_style), name(0), false);
  }

 private:
  std::string name(std::size_t index) const { return fmt::format("a{}_{}", number_, index); }

  std::string vertex(const std::string& key, const std::string& label, const char* style) {
    const auto [entry, is_new] = vertices_.try_emplace(key, vertices_.size());
    if (is_new)
      out_ += fmt::format("    {} [label={}, {}];\n", name(entry->second), dot_string(label), style);
    return name(entry->second);
  }

  std::string vertex_of(const Step& step) {
    if (step.kind == Step::Kind::rule) return vertex(step.atom, step.atom, derived_style);
    const std::string label =
        coin_text(step.probability, step.atom) + '\n' + place_text(step.file, step.line);
    return vertex(label, label, step.kind == Step::Kind::fact ? fact_style : negation_style);
  }

  void add_edge(const std::string& from, const std::string& to, bool is_best) {
    if (edges_.emplace(from, to).second)
      out_ += fmt::format("    {} -> {} [{}];\n", from, to, is_best ? best_style : "");
  }

  std::string& out_;
  std::size_t number_;
  std::map<std::string, std::size_t> vertices_;
  std::set<std::pair<std::string, std::string>> edges_;
};

}  // namespace

void open_dot(std::string& out) {
  out += R"(digraph explanation {
  graph [rankdir=BT, ranksep=0.25, pencolor=transparent];
  node [shape=box, style="rounded,filled", color="#9aa7b8", fontname=Helvetica, fontsize=11];
  edge [color="#9aa7b8", arrowsize=0.6];
)";
}

void write_dot(std::string& out, const ExplainedAnswer& explained, std::size_t number) {
  out += fmt::format("  subgraph cluster_{} {{\n", number);
  Cluster cluster(out, number);
  cluster.add_answer(explained.answer);
  for (const Proof& proof : explained.proofs) cluster.add_proof(proof, &proof == explained.proofs.data());
  for (const Failure& failure : explained.failures) cluster.add_failure(failure);
  out += "  }\n";
}

}  // namespace maybelog::explain
