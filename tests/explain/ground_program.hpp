// Small random programs without variables, and what brute force makes of them. No code is shared with the
// engine.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace maybelog::brute {

/// A bit for each coin, and then one for each goal that is negated somewhere.
using Set = std::uint32_t;

class GroundProgram {
 public:
  /// The atom that is queried.
  static constexpr const char* query = "p0";

  explicit GroundProgram(std::uint64_t seed);

  const std::string& text() const { return text_; }
  std::optional<unsigned> depth() const { return depth_; }
  std::size_t coin_count() const { return coins_.size(); }

  /// The bit of the coin that this line tosses for this atom, or of a negated goal.
  Set coin_bit(std::size_t line, const std::string& atom) const;
  Set negation_bit(const std::string& goal) const;

  bool has_possible_evidence() const;
  /// Each minimal proof that can hold, with its probability given the evidence.
  std::map<Set, double> minimal_proofs() const;
  double probability_of_any(const std::vector<Set>& proofs) const;
  /// Of the query given the evidence, with one coin's probability moved by `shift`.
  double probability(std::size_t coin = 0, double shift = 0) const;

 private:
  struct Coin {
    std::string atom;
    double probability;
    std::size_t line;  ///< The coins of one line exclude each other
  };
  struct Rule {
    std::string head;
    std::vector<std::string> goals;
    Set assumptions = 0;  ///< Its coin and its negated goals
    bool is_fact = false;
  };
  struct World {
    Set holds;  ///< Its coins, and the negated goals that hold in it
    bool has_query;
  };

  class Builder;

  bool proves(Set assumptions, const std::string& atom) const;
  double weight(const World& world, std::size_t coin, double shift) const;
  template <typename Event>
  double probability_of(const Event& event, std::size_t coin = 0, double shift = 0) const;
  void list_worlds(const std::map<std::string, bool>& evidence);

  std::string text_;
  std::optional<unsigned> depth_;
  std::vector<Coin> coins_;
  std::vector<std::string> negated_;
  std::vector<Rule> rules_;
  std::vector<World> worlds_;  // Those in which the evidence holds
};

}  // namespace maybelog::brute
