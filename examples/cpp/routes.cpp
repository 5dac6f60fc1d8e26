// How likely is a town to be reachable after a storm, and which road is most worth strengthening?
#include <algorithm>
#include <array>
#include <iostream>

#include <maybelog/maybelog.hpp>

int main() try {
  maybelog::Program program(R"(
    reachable(depot).
    reachable(To) :- reachable(From), road(From,To).
  )");
  program.add_rows("road", {{"depot", "ford"}, {"depot", "pass"}, {"ford", "town"}, {"pass", "town"}},
                   {0.5, 0.9, 0.8, 0.4});
  program.query("reachable(X)").write(std::cout, maybelog::Format::text);

  const maybelog::Circuit circuit = program.compile("reachable(town)", {"road"});
  const std::vector<double> gains = circuit.gradient(circuit.probabilities(), std::array{1.0});
  std::cout << "strengthen " << circuit.inputs()[std::ranges::max_element(gains) - gains.begin()] << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
