#include "count/method.hpp"

#include <new>

namespace maybelog::count {
namespace {

/// About 0.2 ms.
constexpr std::uint64_t work_between_checks = 20'000;

/// `part / (part + other)`, or 0 if both are 0.
double share(Number part, Number other) {
  const Number whole = part + other;
  return Number() < whole ? std::min(1.0, ratio(part, whole)) : 0;
}

}  // namespace

void Work::check() {
  if (spent_ > allowed_ || (cancelled_ != nullptr && cancelled_->load())) throw OutOfWork();
  budget_.check();
  next_check_ = std::min(allowed_, spent_ + work_between_checks);
}

Stop run_attempt(void (*method)(Attempt&), Attempt& attempt) {
  try {
    method(attempt);
    return Stop::none;
  } catch (const OutOfWork&) {
    return Stop::none;
  } catch (const Stopped& stopped) {
    return stopped.reason;
  } catch (const std::bad_alloc&) {
    return Stop::memory;
  }
}

bool is_precise(const Probability& probability, const Settings& settings) {
  return probability.kind != Kind::bounds ||
         (settings.epsilon > 0 && probability.upper - probability.lower <= settings.epsilon);
}

bool Attempt::is_open(std::size_t root) const {
  return !is_precise(findings[root].probability, settings);
}

void Attempt::settle(std::size_t root, const Chance& joint) {
  if (findings[root].probability.kind == Kind::exact) return;
  findings[root] = {Probability::exact(share(joint.yes, joint.no)), joint};
}

void Attempt::tighten(std::size_t root, double lower, double upper) {
  Probability& known = findings[root].probability;
  if (known.kind != Kind::bounds) return;
  lower = std::clamp(lower, known.lower, known.upper);
  known = Probability::between(lower, std::clamp(upper, lower, known.upper));
}

void Attempt::estimate(std::size_t root, double value, double lower, double upper) {
  Probability& known = findings[root].probability;
  if (known.kind != Kind::bounds) return;
  lower = std::clamp(lower, known.lower, known.upper);
  upper = std::clamp(upper, lower, known.upper);
  known = {std::clamp(value, lower, upper), lower, upper, Kind::estimate};
}

}  // namespace maybelog::count
