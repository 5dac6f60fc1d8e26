#include "explain/ground_program.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "oracle/random.hpp"

namespace maybelog::brute {
namespace {

constexpr std::size_t max_coins = 9;
constexpr std::size_t max_negated = 3;

}  // namespace

/// Facts `c`, some in choices; atoms `n` over those, which may be negated; and recursive atoms `p` over all.
class GroundProgram::Builder {
 public:
  Builder(GroundProgram& program, std::uint64_t seed) : program_(program), random_(seed) {}

  void build() {
    if (random_.percent(15)) program_.depth_ = random_.between(2, 4);
    negates_ = !program_.depth_ && random_.percent(50);
    while (facts_.size() < 6) add_facts(random_.percent(25) ? 2 : 1);
    for (const char* head : {"n0", "n1"}) {
      add_rule(head, {random_.pick(facts_), random_.pick(facts_)});
      add_rule(head, {random_.pick(facts_), "sure"});
    }
    add_line("sure.");
    program_.rules_.push_back({"sure", {}, 0, true});
    for (std::size_t atom = 0; atom < 4; ++atom) {
      for (std::size_t rule = random_.between(2, 3); rule > 0; --rule)
        add_rule(fmt::format("p{}", atom), body());
    }
    std::map<std::string, bool> evidence;
    while (!program_.depth_ && random_.percent(30)) evidence[goal()] = random_.percent(60);
    for (const auto& [atom, truth] : evidence) add_line(fmt::format("evidence({}, {}).", atom, truth));
    add_line(fmt::format("query({}).", query));
    program_.list_worlds(evidence);
  }

 private:
  void add_line(const std::string& line) {
    program_.text_ += line + '\n';
    ++line_;
  }

  std::string toss(Rule& rule, double probability) {
    rule.assumptions |= Set{1} << program_.coins_.size();
    program_.coins_.push_back({rule.head, probability, line_});
    return fmt::format("{}::", probability);
  }

  void add_facts(std::size_t alternatives) {
    std::string line;
    for (std::size_t i = 0; i < alternatives; ++i) {
      Rule& fact = program_.rules_.emplace_back(
          Rule{facts_.emplace_back(fmt::format("c{}", facts_.size())), {}, 0, true});
      line += i > 0 ? "; " : "";
      line += toss(fact, random_.pick({0.1, 0.3, 0.5, 0.5, 0.7, 0.95}) / alternatives) + fact.head;
    }
    add_line(line + '.');
  }

  std::string lower_goal() {
    return random_.percent(70) ? random_.pick(facts_) : fmt::format("n{}", random_.below(2));
  }
  std::string goal() { return random_.percent(55) ? lower_goal() : fmt::format("p{}", random_.below(4)); }

  std::vector<std::string> body() {
    std::vector<std::string> goals(random_.between(1, 3));
    for (std::string& each : goals) {
      const bool is_negated = negates_ && program_.negated_.size() < max_negated && random_.percent(20);
      each = is_negated ? "\\+" + lower_goal() : goal();
      if (is_negated && std::ranges::count(program_.negated_, each) == 0) program_.negated_.push_back(each);
    }
    return goals;
  }

  void add_rule(const std::string& head, const std::vector<std::string>& goals) {
    Rule rule{head};
    std::string line =
        program_.coins_.size() < max_coins && random_.percent(15) ? toss(rule, 0.8) + head : head;
    for (const std::string& each : goals) {
      line += (&each == goals.data() ? " :- " : ", ") + each;
      if (each.starts_with("\\+")) {
        rule.assumptions |= program_.negation_bit(each);
      } else {
        rule.goals.push_back(each);
      }
    }
    program_.rules_.push_back(std::move(rule));
    add_line(line + '.');
  }

  GroundProgram& program_;
  oracle::Random random_;
  bool negates_ = false;
  std::vector<std::string> facts_;
  std::size_t line_ = 1;
};

GroundProgram::GroundProgram(std::uint64_t seed) {
  Builder(*this, seed).build();
}

Set GroundProgram::coin_bit(std::size_t line, const std::string& atom) const {
  const auto is_it = [&](const Coin& coin) { return coin.line == line && coin.atom == atom; };
  const auto found = std::ranges::find_if(coins_, is_it);
  return found == coins_.end() ? 0 : Set{1} << (found - coins_.begin());
}

Set GroundProgram::negation_bit(const std::string& goal) const {
  return Set{1} << (max_coins + (std::ranges::find(negated_, goal) - negated_.begin()));
}

/// By rounds of the immediate consequence operator, of which the first gives the facts.
bool GroundProgram::proves(Set assumptions, const std::string& atom) const {
  std::vector<std::string> known;
  const auto is_known = [&](const std::string& goal) {
    return std::ranges::find(known, goal) != known.end();
  };
  for (unsigned round = 0; round <= depth_.value_or(rules_.size()); ++round) {
    std::vector<std::string> fresh;
    for (const Rule& rule : rules_) {
      if ((rule.assumptions & ~assumptions) != 0 || rule.is_fact != (round == 0) || is_known(rule.head))
        continue;
      if (std::ranges::all_of(rule.goals, is_known)) fresh.push_back(rule.head);
    }
    if (fresh.empty()) break;
    known.insert(known.end(), fresh.begin(), fresh.end());
  }
  return is_known(atom);
}

void GroundProgram::list_worlds(const std::map<std::string, bool>& evidence) {
  for (Set coins = 0; coins < Set{1} << coins_.size(); ++coins) {
    Set holds = coins;
    if (weight({holds}, 0, 0) == 0) continue;
    for (const std::string& goal : negated_) holds |= proves(coins, goal.substr(2)) ? 0 : negation_bit(goal);
    const auto agrees = [&](const auto& observed) {
      return proves(holds, observed.first) == observed.second;
    };
    if (std::ranges::all_of(evidence, agrees)) worlds_.push_back({holds, proves(holds, query)});
  }
}

double GroundProgram::weight(const World& world, std::size_t coin, double shift) const {
  double product = 1;
  for (std::size_t first = 0, end = 0; first < coins_.size(); first = end) {
    double rest = 1;
    std::size_t chosen = 0;
    for (; end < coins_.size() && coins_[end].line == coins_[first].line; ++end) {
      const double own = coins_[end].probability + (end == coin ? shift : 0);
      rest -= own;
      if ((world.holds >> end & 1) != 0) product *= ++chosen > 1 ? 0 : own;
    }
    if (chosen == 0) product *= rest;
  }
  return product;
}

template <typename Event>
double GroundProgram::probability_of(const Event& event, std::size_t coin, double shift) const {
  double yes = 0;
  double all = 0;
  for (const World& world : worlds_) {
    const double own = weight(world, coin, shift);
    all += own;
    yes += event(world) ? own : 0;
  }
  return yes / all;
}

bool GroundProgram::has_possible_evidence() const {
  return !worlds_.empty();
}

std::map<Set, double> GroundProgram::minimal_proofs() const {
  std::vector<Set> minimal;
  const Set unused = (Set{1} << max_coins) - (Set{1} << coins_.size());
  // Each set comes after its parts.
  for (Set set = 0; set < Set{1} << (max_coins + negated_.size()); ++set) {
    const auto is_part = [&](Set part) { return (part & ~set) == 0; };
    if ((set & unused) == 0 && std::ranges::none_of(minimal, is_part) && proves(set, query))
      minimal.push_back(set);
  }
  std::map<Set, double> proofs;
  for (const Set proof : minimal) {
    if (const double own = probability_of_any({proof}); own > 0) proofs[proof] = own;
  }
  return proofs;
}

double GroundProgram::probability_of_any(const std::vector<Set>& proofs) const {
  return probability_of([&](const World& world) {
    return std::ranges::any_of(proofs, [&](Set proof) { return (proof & ~world.holds) == 0; });
  });
}

double GroundProgram::probability(std::size_t coin, double shift) const {
  return probability_of([](const World& world) { return world.has_query; }, coin, shift);
}

}  // namespace maybelog::brute
