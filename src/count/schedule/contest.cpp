#include "count/schedule/contest.hpp"

#include <algorithm>

namespace maybelog::count {

void Contest::run(std::size_t strategy, const Piece& piece, Budget& budget, Workers* idle_workers) {
  Entry& entry = entries_[strategy];
  if (entry.allowance == 0 || entry.is_needless) return;
  Attempt attempt{piece, settings_, Work(entry.allowance, budget, &entry.is_needless), before_};
  attempt.kept = std::move(entry.kept);
  attempt.workers = idle_workers;
  const Stop stop = run_attempt(strategies()[strategy].run, attempt);
  entry.findings = std::move(attempt.findings);
  entry.wanted = attempt.wanted;
  entry.lacked_memory = stop == Stop::memory;
  entry.kept = stop == Stop::none ? std::move(attempt.kept) : std::any();
  if (stop != Stop::none && stop != Stop::memory) throw Stopped(stop);

  const auto is_closed = [&](const Finding& finding) { return is_precise(finding.probability, settings_); };
  if (!std::ranges::all_of(entry.findings, is_closed)) return;
  is_decided_ = true;
  for (std::size_t later = strategy + 1; later < entries_.size(); ++later) entries_[later].is_needless = true;
}

void Contest::merge(std::span<const std::uint32_t> positions, std::span<Outcome> outcomes) {
  for (std::size_t strategy = 0; strategy < entries_.size(); ++strategy) {
    Entry& entry = entries_[strategy];
    for (std::size_t root = 0; root < entry.findings.size(); ++root) {
      Outcome& outcome = outcomes[positions[root]];
      if (outcome.method) continue;
      Probability& known = outcome.finding.probability;
      if (const Probability& found = entry.findings[root].probability; found.kind == Kind::bounds) {
        const double lower = std::clamp(found.lower, known.lower, known.upper);
        known = Probability::between(lower, std::clamp(found.upper, lower, known.upper));
      } else {
        outcome.finding = entry.findings[root];
      }
      if (!is_precise(known, settings_)) continue;
      outcome.method = strategies()[strategy].method;
      ++entry.closed;
    }
  }
}

}  // namespace maybelog::count
