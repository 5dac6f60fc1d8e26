#include "count/sweep_networks.hpp"

#include <array>

#include "count/random.hpp"

namespace maybelog::count::sweep {
namespace {

class RandomTree {
 public:
  explicit RandomTree(std::uint32_t seed) : random_(seed) {}

  Example make() && {
    const std::uint32_t failure = random_.below(6);
    for (std::uint32_t node = 0; node < size_; ++node) {
      const Literal up = coin();
      on_entry_.push_back(failure == 0 || failure == 2 ? up : Literal::always());
      on_exit_.push_back(failure == 1 || failure == 2 ? up : Literal::always());
      if (node == 0 || node == lower_size_ || random_.below(6) == 0)
        sketch_.bodies[node].push_back({coin(), on_entry_[node]});
    }
    const std::uint32_t width = 1 + random_.below(3);
    std::vector<std::vector<std::uint32_t>> cliques{{0}};
    for (std::uint32_t node = 1; node < size_; ++node) {
      std::vector<std::uint32_t> clique = cliques[random_.below(node)];
      if (clique.size() > width) clique.erase(clique.begin() + random_.below(clique.size()));
      for (const std::uint32_t other : clique) {
        if (random_.below(8) > 0) connect(other, node);
      }
      clique.push_back(node);
      cliques.push_back(clique);
    }
    if (failure == 3) split_nodes();
    sketch_.finish();
    ask();
    return std::move(sketch_.example);
  }

 private:
  Literal coin() { return sketch_.example.coin((1 + random_.below(99)) / 100.0); }
  Literal maybe_negated(Literal literal) { return random_.below(3) == 0 ? !literal : literal; }
  Literal any_node() { return maybe_negated(Sketch::reached(random_.below(sketch_.bodies.size()))); }
  /// Of a choice among all the edges out of a node.
  Literal alternative(std::uint32_t node) { return sketch_.example.coin(1.0 / size_, ChoiceId{node}); }

  void add_edge(std::uint32_t tail, std::uint32_t head, Literal condition) {
    sketch_.add_edge(tail, head, {condition, on_exit_[tail], on_entry_[head]});
  }
  void connect(std::uint32_t early, std::uint32_t late) {
    if (early < lower_size_ && late >= lower_size_) {
      return add_edge(lower_size_ + random_.below(late - lower_size_ + 1), late,
                      maybe_negated(Sketch::reached(early)));
    }
    const Literal shared = coin();
    const std::uint32_t kind = is_mixed_ ? random_.below(kinds) : kind_;
    if (kind == 0)
      return random_.below(2) == 0 ? add_edge(early, late, shared) : add_edge(late, early, shared);
    add_edge(early, late, kind == 5 ? alternative(early) : shared);
    if (kind == 1) add_edge(late, early, shared);
    if (kind == 2) add_edge(late, early, !shared);
    if (kind == 3) add_edge(late, early, coin());
    if (kind == 4)
      add_edge(late, early, sketch_.example.coin(sketch_.example.lineage.probability(shared.coin())));
    if (kind == 5) add_edge(late, early, alternative(late));
  }

  /// Moves the edges into each node to a new atom, from which one edge leads to the node.
  void split_nodes() {
    for (std::uint32_t node = 0; node < size_; ++node) {
      sketch_.bodies.push_back(std::exchange(sketch_.bodies[node], {}));
      sketch_.add_edge(size_ + node, node, {coin()});
    }
  }

  void ask() {
    Example& example = sketch_.example;
    const Literal compound =
        maybe_negated(example.atom({{any_node(), any_node(), coin()}, {any_node(), coin()}}));
    example.answers.resize(size_);
    example.answers.push_back(compound);
    if (random_.below(2) == 0) example.answers = {random_.below(4) == 0 ? compound : any_node()};
    for (std::uint32_t more = random_.below(2) * random_.below(4); more > 0; --more)
      example.evidence.push_back(any_node());
  }

  static constexpr std::uint32_t kinds = 6;

  Random random_;
  std::uint32_t size_ = 4 + random_.below(5);
  std::uint32_t lower_size_ = random_.below(4) == 0 ? size_ / 2 : size_;
  std::uint32_t kind_ = random_.below(kinds);
  bool is_mixed_ = random_.below(2) == 0;
  Sketch sketch_{size_};
  std::vector<Literal> on_entry_;  ///< By node: what the edges into it need
  std::vector<Literal> on_exit_;
};

}  // namespace

Example random_tree(std::uint32_t seed) {
  return RandomTree(seed).make();
}

Example tree_of_tetrahedra(std::uint32_t size) {
  Sketch sketch(size);
  std::vector<std::array<std::uint32_t, 3>> faces{{0, 1, 2}};
  for (std::uint32_t node = 0; node < 3; ++node)
    sketch.add_link(node, (node + 1) % 3, sketch.example.coin(0.5));
  for (std::uint32_t node = 3; node < size; ++node) {
    const auto [first, second, third] = faces[node - 3];
    for (const std::uint32_t other : {first, second, third})
      sketch.add_link(node, other, sketch.example.coin(0.5));
    faces.insert(faces.end(), {{first, second, node}, {first, third, node}, {second, third, node}});
  }
  sketch.bodies.front().push_back({sketch.example.coin(0.5)});
  sketch.finish();
  return std::move(sketch.example);
}

Example triangle(double forwards, double backwards) {
  Sketch sketch(3);
  for (std::uint32_t node = 0; node < 3; ++node) {
    sketch.add_edge(node, (node + 1) % 3, {sketch.example.coin(forwards)});
    sketch.add_edge((node + 1) % 3, node, {sketch.example.coin(backwards)});
    sketch.bodies[node].push_back({sketch.example.coin(0.5)});
  }
  sketch.finish();
  return std::move(sketch.example);
}

Example mesh_of_split_nodes(std::uint32_t side) {
  const std::uint32_t size = side * side;
  Sketch sketch(2 * size);
  const auto link = [&](std::uint32_t first, std::uint32_t second) {
    const Literal coin = sketch.example.coin(0.8);
    sketch.add_edge(first, size + second, {coin});
    sketch.add_edge(second, size + first, {coin});
  };
  for (std::uint32_t node = 0; node < size; ++node) {
    sketch.add_edge(size + node, node, {sketch.example.coin(0.9)});
    if (node % side > 0) link(node - 1, node);
    if (node >= side) link(node - side, node);
  }
  sketch.bodies[size].push_back({Literal::always()});
  sketch.finish();
  sketch.example.answers = {Sketch::reached(size - 1)};
  return std::move(sketch.example);
}

}  // namespace maybelog::count::sweep
