// A question is counted in two forms. As reasoning wrote it, its atoms still show which of them are the
// values of one variable, and that is all a Bayesian network needs. Simplified, with the evidence pushed
// down, it is smaller and suits every method. The second form is made only if the first is not soon counted.
#include "count/schedule/solve.hpp"

#include <algorithm>

#include "count/schedule/evidence.hpp"
#include "count/shapes/shapes.hpp"
#include "lineage/observations.hpp"
#include "lineage/simplify/simplify.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

/// Parts of the evidence with up to so many literals are checked first, so that a mistake in them shows at
/// once. To check a larger one may cost as much as the answers do, and those mostly prove it possible.
constexpr std::size_t small_part = 300;

/// Only choices and negation make atoms exclude each other.
bool may_have_exclusive_atoms(const Piece& piece) {
  const auto is_negation = [](Literal literal) { return literal.is_negated() && !is_constant(literal); };
  return !piece.choices.empty() || std::ranges::any_of(piece.lineage.literals, is_negation);
}

class Solver {
 public:
  Solver(Piece piece, std::size_t observation_count, const Assignment& assignment)
      : assignment_(assignment), has_evidence_(observation_count > 0) {
    written_.emplace(std::move(piece), observation_count, false);
  }

  void run() {
    std::vector<std::uint32_t> small;
    std::vector<std::uint32_t> large;
    for (std::uint32_t part = 0; part < written_->parts().size(); ++part)
      (written_->size_of_part(part) <= small_part ? small : large).push_back(part);
    check_parts(*written_, small, assignment_.budget, assignment_.workers);
    compete();
    if (large.empty()) return;
    const Problem& last = simplified_ ? *simplified_ : *written_;
    if (find_impossible_part(last, unproven_parts(last, assignment_.outcomes), assignment_.budget,
                             assignment_.workers))
      check_parts(*written_, large, assignment_.budget, assignment_.workers);
  }

 private:
  /// Once the assignment has been reviewed.
  bool is_finished() const {
    if (assignment_.review) assignment_.review();
    for (std::size_t answer = 0; answer < assignment_.outcomes.size(); ++answer) {
      if (!assignment_.is_closed(answer)) return false;
    }
    return true;
  }

  void compete() {
    std::optional<Scheduler> as_written;
    if (may_have_exclusive_atoms(written_->piece())) {
      as_written.emplace(*written_, assignment_).run_opening();
      if (!as_written->has_hope()) as_written.reset();
    }
    if (is_finished()) return;
    simplify_problem(as_written || has_evidence_);
    settle_small_answers();
    Scheduler as_simplified(*simplified_, assignment_, as_written ? &*as_written : nullptr);
    Settings& settings = assignment_.settings;
    for (double allowance = first_allowance; !is_finished();
         allowance = std::min(allowance * allowance_growth, largest_allowance)) {
      if (settings.patience && allowance > *settings.patience) return;
      if (!as_simplified.has_hope() && !(as_written && as_written->has_hope())) {
        // A forced method has nothing more to give, or else every method lacks memory.
        if (!std::exchange(settings.forced, std::nullopt)) throw Stopped(Stop::memory);
        allowance = first_allowance;
      }
      if (as_written) as_written->run_round(allowance);
      as_simplified.run_round(allowance);
    }
  }

  void simplify_problem(bool keeps_written) {
    std::vector<Literal> roots(written_->answers().begin(), written_->answers().end());
    // Under evidence, a closed answer is still a witness to what it reaches.
    for (std::size_t answer = 0; answer < roots.size() && !has_evidence_; ++answer) {
      if (assignment_.is_closed(answer)) roots[answer] = Literal::never();
    }
    const std::size_t answer_count = roots.size();
    roots.insert(roots.end(), written_->observations().begin(), written_->observations().end());
    Piece piece = slice(written_->piece(), roots);
    if (!keeps_written) written_.reset();
    // A circuit must still tell for which of its inputs the evidence is impossible.
    if (has_evidence_ && assignment_.aim != Aim::recorded)
      push_down_evidence(piece, piece.roots.size() - answer_count, assignment_.budget);
    const std::size_t observation_count = piece.roots.size() - answer_count;
    simplified_.emplace(simplify(std::move(piece), assignment_.budget), observation_count, true);
  }

  /// Those that simplifying has made small.
  void settle_small_answers() {
    const Problem& problem = *simplified_;
    const std::optional<Method> forced = assignment_.settings.forced;
    if (assignment_.aim == Aim::recorded || forced.value_or(Method::shapes) != Method::shapes) return;
    std::vector<Probability> found(assignment_.outcomes.size());
    if (assignment_.aim == Aim::precise) {
      const ShapeSource source{problem.piece().lineage, problem.piece().chances,
                               [&](CoinId coin) { return problem.is_observed(coin); }};
      count_by_shapes(source, problem.answers(), forced.has_value(), found, assignment_.budget,
                      assignment_.workers);
    }
    for (std::size_t answer = 0; answer < found.size(); ++answer) {
      const Literal literal = problem.answers()[answer];
      if (assignment_.is_closed(answer)) continue;
      if (found[answer].kind == Kind::exact) {
        assignment_.outcomes[answer] = {{found[answer], {}}, Method::shapes};
      } else if (assignment_.aim == Aim::possible && (literal.is_coin() || is_constant(literal))) {
        const Chance chance = problem.piece().chance(literal);
        assignment_.outcomes[answer] = {{Probability::exact(chance.yes.to_double()), chance}, Method::shapes};
      }
    }
  }

  Assignment assignment_;
  bool has_evidence_;
  std::optional<Problem> written_;
  std::optional<Problem> simplified_;
};

}  // namespace

void solve(Piece piece, std::size_t observation_count, const Assignment& assignment) {
  Solver(std::move(piece), observation_count, assignment).run();
}

}  // namespace maybelog::count
