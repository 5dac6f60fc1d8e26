#pragma once

#include "count/circuit/circuit.hpp"
#include "maybelog/circuit.hpp"

namespace maybelog {

/// The inputs of a circuit, as the user knows them.
struct CircuitInputs {
  /// Inputs that exclude each other.
  struct Choice {
    std::vector<std::uint32_t> inputs;
    double fixed = 0;  ///< The probability of the alternatives that are no inputs
  };

  std::vector<std::string> names;
  std::vector<double> probabilities;
  std::vector<Choice> choices;
};

struct Circuit::Data {
  CircuitInputs inputs;
  std::vector<std::string> outputs;
  count::Circuit arithmetic;
};

}  // namespace maybelog
