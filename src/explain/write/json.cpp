// An answer's object as `--format jsonl` has it, with the explanation's members added. Steps are a flat list,
// since JSON readers refuse deep nesting.
#include <array>
#include <variant>

#include <fmt/core.h>

#include "explain/write/writers.hpp"
#include "write/escaping.hpp"

namespace maybelog::explain {
namespace {

constexpr std::array answer_kinds = {"exact", "bounds", "estimate"};
constexpr std::array step_kinds = {"fact", "rule", "negation", "any"};

std::string json_string(std::string_view text) {
  std::string out = '"' + std::string(text);
  write::escape_json(out, 1);
  return out + '"';
}

std::string json(const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return json_string(*text);
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return std::to_string(*integer);
  const std::string real = fmt::format("{}", std::get<double>(value));
  return real.find_first_of(".e") == std::string::npos ? real + ".0" : real;
}

std::string json(const std::string& text) {
  return json_string(text);
}

std::string json(std::size_t number) {
  return std::to_string(number);
}

std::string json(const Step& step);
std::string json(const Proof& proof);
std::string json(const Influence& influence);
std::string json(const Failure& failure);

template <typename Element>
std::string json(const std::vector<Element>& elements) {
  std::string out = "[";
  for (const Element& element : elements) out.append(out.size() > 1 ? "," : "").append(json(element));
  return out + ']';
}

std::string json(const Step& step) {
  return fmt::format(
      R"({{"kind":"{}","atom":{},"probability":{},"rule":{},"file":{},"line":{},"premises":{},"other_derivations":{}}})",
      step_kinds[static_cast<std::size_t>(step.kind)], json(step.atom), step.probability, json(step.rule),
      json(step.file), step.line, json(step.premises), step.other_derivations);
}

std::string json(const Proof& proof) {
  return fmt::format(R"({{"probability":{},"steps":{}}})", proof.probability, json(proof.steps));
}

std::string json(const Influence& influence) {
  return fmt::format(R"({{"fact":{},"probability":{},"derivative":{},"file":{},"line":{}}})",
                     json(influence.fact), influence.probability, influence.derivative, json(influence.file),
                     influence.line);
}

std::string json(const Failure& failure) {
  return fmt::format(R"({{"rule":{},"file":{},"line":{},"held":{},"goal":{},"attempts":{}}})",
                     json(failure.rule), json(failure.file), failure.line, json(failure.held),
                     json(failure.goal), json(failure.attempts));
}

}  // namespace

void write_json(std::string& out, const ExplainedAnswer& explained) {
  const Answer& answer = explained.answer;
  out += fmt::format(
      R"({{"atom":{},"predicate":{},"args":{},"probability":{},"lower":{},"upper":{},"kind":"{}")",
      json(answer.atom), json(answer.predicate), json(answer.args), answer.probability, answer.lower,
      answer.upper, answer_kinds[static_cast<std::size_t>(answer.kind)]);
  out += fmt::format(R"(,"covered":{},"proofs":{},"influences":{},"failures":{}}})", explained.covered,
                     json(explained.proofs), json(explained.influences), json(explained.failures));
  out += '\n';
}

}  // namespace maybelog::explain
