#include "count/sweep/links.hpp"

#include <algorithm>
#include <iterator>
#include <tuple>

namespace maybelog::count::sweep {
namespace {

using Edge = EdgeList::Edge;
using Test = EdgeList::Test;

/// A two-way link with a one-way edge beside it counts as this much of a two-way link.
constexpr double partly_two_way = 0.2;

/// What the conditions of some edges have in common.
class CommonTests {
 public:
  void add(const Edge& edge) {
    if (edge_count_++ == 0) tests_ = edge.condition;
    std::erase_if(tests_, [&](Test test) { return !std::ranges::binary_search(edge.condition, test); });
  }
  /// The condition of a lone edge is best left where it is.
  std::span<const Test> tests() const { return edge_count_ > 1 ? tests_ : std::span<const Test>(); }

 private:
  std::vector<Test> tests_;
  std::size_t edge_count_ = 0;
};

/// By variable: whether anything but the edges out of it sees if it holds.
std::vector<bool> find_visible(const EdgeList& list) {
  std::vector<bool> is_visible;
  for (const EdgeList::Vertex& vertex : list.vertices) is_visible.push_back(vertex.is_asked);
  for (const Edge& edge : list.edges) {
    for (const Test test : edge.condition) is_visible[test.variable] = true;
  }
  return is_visible;
}

/// Rules may split a node that can fail into two atoms: one for all the edges in, one for all the edges out,
/// and one edge between them. That doubles the frontier and hides two-way links, so the two are made one
/// again.
void merge_split_nodes(EdgeList& list) {
  std::vector<Uses> degrees(list.vertices.size());
  for (const Edge& edge : list.edges) {
    ++degrees[edge.head].as_head;
    if (edge.tail != no_variable) ++degrees[edge.tail].as_tail;
  }
  const std::vector<bool> is_visible = find_visible(list);
  std::vector<const Edge*> inner_edges(list.vertices.size());  // By the half that goes
  for (const Edge& edge : list.edges) {
    if (edge.tail == no_variable || (is_visible[edge.tail] && is_visible[edge.head])) continue;
    const Uses& entry = degrees[edge.tail];
    const Uses& exit = degrees[edge.head];
    if (entry.as_head < 2 || entry.as_tail > 1 || exit.as_head > 1 || exit.as_tail < 2) continue;
    inner_edges[is_visible[edge.tail] ? edge.head : edge.tail] = &edge;
  }
  const auto is_inner = [&](const Edge& edge) {
    return inner_edges[edge.head] == &edge || (edge.tail != no_variable && inner_edges[edge.tail] == &edge);
  };
  std::vector<Edge> edges;
  for (Edge& edge : list.edges) {
    if (is_inner(edge)) continue;
    for (VariableId Edge::*end : {&Edge::head, &Edge::tail}) {
      const Edge* inner = edge.*end == no_variable ? nullptr : inner_edges[edge.*end];
      if (inner == nullptr) continue;
      edge.*end = inner->*end;
      std::ranges::copy(inner->condition, std::back_inserter(edge.condition));
      edge.sort_condition();
    }
    // A loop derives nothing, but a guess is checked only if its atom has some edge in.
    if (edge.head == edge.tail) edge = {edge.head, no_variable, {}, Chance::never()};
    edges.push_back(std::move(edge));
  }
  list.edges = std::move(edges);
}

/// A program may test whether a node is up only on the way in, or only on the way out. Testing it both ways
/// leaves a node that is down with no edges at all, so that states do not differ in what it would lead to.
void isolate_failed_nodes(EdgeList& list) {
  std::vector<CommonTests> incoming(list.vertices.size());
  std::vector<CommonTests> outgoing(list.vertices.size());
  const std::vector<bool> is_visible = find_visible(list);
  for (const Edge& edge : list.edges) {
    incoming[edge.head].add(edge);
    if (edge.tail != no_variable) outgoing[edge.tail].add(edge);
  }
  for (Edge& edge : list.edges) {
    const auto add_tests = [&](const CommonTests& common) {
      for (const Test test : common.tests()) {
        edge.condition.push_back(test);
        list.vertices[test.variable].isolates_node = true;
      }
    };
    if (edge.tail != no_variable) add_tests(incoming[edge.tail]);
    // This changes when the head holds, so nothing but its edges may see that.
    if (!is_visible[edge.head]) add_tests(outgoing[edge.head]);
    edge.sort_condition();
  }
}

/// A plain coin that only one edge tests needs no variable: it becomes part of that edge's chance.
void absorb_private_coins(EdgeList& list) {
  std::vector<std::uint32_t> tests(list.vertices.size());
  for (const Edge& edge : list.edges) {
    for (const Test test : edge.condition) ++tests[test.variable];
  }
  for (Edge& edge : list.edges) {
    std::erase_if(edge.condition, [&](Test test) {
      const EdgeList::Vertex& vertex = list.vertices[test.variable];
      if (!vertex.chance || vertex.is_asked || tests[test.variable] > 1) return false;
      edge.chance = both(edge.chance, test.value ? *vertex.chance : !*vertex.chance);
      return true;
    });
  }
}

/// The chance of an edge that, beside one of chance `weak`, gives `strong`. Of the two forms, each is
/// accurate where it is used.
Chance top_up(const Chance& weak, const Chance& strong) {
  const Number yes = weak.yes < weak.no
                         ? strong.yes * Number(1 - ratio(weak.yes, strong.yes)) * weak.no.reciprocal()
                         : Number(1 - ratio(strong.no, weak.no));
  return {yes, strong.no * weak.no.reciprocal()};
}

bool is_less_likely(const Chance& first, const Chance& second) {
  return first.yes < first.no ? first.yes < second.yes : second.no < first.no;
}

/// Of two opposite edges, only the one whose tail is reached first can matter. So they need not be
/// independent: if their conditions are the same, `first` becomes a two-way link with the lesser chance, and
/// `second` an edge that makes up the difference. Recorded chances are left alone, since a circuit must hold
/// for any values.
///
/// Returns how nearly the two are now a two-way link.
double couple(Edge& first, Edge& second) {
  const auto is_recorded = [](const Edge& edge) { return edge.chance.yes.is_recorded(); };
  if (first.condition != second.condition || is_recorded(first) || is_recorded(second)) return 0;
  if (is_less_likely(second.chance, first.chance)) std::swap(first, second);
  first.is_two_way = true;
  const bool are_equal = !is_less_likely(first.chance, second.chance);
  second.chance = are_equal ? Chance::never() : top_up(first.chance, second.chance);
  return are_equal ? 1 : partly_two_way;
}

/// Returns the mean of what `couple` does, over all edges between atoms.
double couple_opposite_edges(std::vector<Edge>& edges) {
  std::vector<Edge*> inner;
  for (Edge& edge : edges) {
    if (edge.tail != no_variable) inner.push_back(&edge);
  }
  std::ranges::stable_sort(inner, {}, [](const Edge* edge) {
    return std::pair(std::minmax(edge->head, edge->tail), std::tie(edge->condition));
  });
  double coupled = 0;
  for (std::size_t index = 0; index + 1 < inner.size(); ++index) {
    Edge& first = *inner[index];
    Edge& second = *inner[index + 1];
    if (first.head != second.tail || first.tail != second.head) continue;
    coupled += 2 * couple(first, second);
    index += first.is_two_way ? 1 : 0;
    if (first.is_two_way && second.chance.yes.is_zero()) second.head = no_variable;
  }
  std::erase_if(edges, [](const Edge& edge) { return edge.head == no_variable; });
  return inner.empty() ? 0 : coupled / static_cast<double>(inner.size());
}

}  // namespace

double simplify_links(EdgeList& list) {
  merge_split_nodes(list);
  isolate_failed_nodes(list);
  absorb_private_coins(list);
  const double two_way_share = couple_opposite_edges(list.edges);
  absorb_private_coins(list);  // A link's coin had two edges until now.
  return two_way_share;
}

}  // namespace maybelog::count::sweep
