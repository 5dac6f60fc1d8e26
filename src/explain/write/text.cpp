// Trees for a terminal. Each step names the place of its rule, and the rules are listed once, below.
#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include "explain/wording.hpp"
#include "explain/write/labels.hpp"
#include "explain/write/writers.hpp"

namespace maybelog::explain {
namespace {

/// A deeper subtree starts again at the left margin, so that lines stay short.
constexpr std::size_t max_depth = 16;
/// Nobody reads more of one proof on a terminal.
constexpr std::size_t max_lines = 500;
/// The right column is aligned unless the left one is wider than this.
constexpr std::size_t max_aligned_width = 72;
constexpr int bar_width = 10;

std::size_t width_of(std::string_view text) {
  return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xC0) != 0x80; });
}

using Rows = std::vector<std::pair<std::string, std::string>>;

void write_columns(std::string& out, const Rows& rows) {
  std::size_t width = 0;
  for (const auto& [left, right] : rows) {
    if (!right.empty() && width_of(left) <= max_aligned_width) width = std::max(width, width_of(left));
  }
  for (const auto& [left, right] : rows) {
    out += "    " + left;
    if (!right.empty()) out += std::string(width - std::min(width, width_of(left)) + 2, ' ') + right;
    out += '\n';
  }
}

class TreeRows {
 public:
  explicit TreeRows(const Proof& proof) : steps_(proof.steps), is_shown_(steps_.size()) {}

  Rows list() {
    postponed_.push_back(0);
    for (std::size_t part = 0; part < postponed_.size() && rows_.size() < max_lines; ++part) {
      pending_.push_back({postponed_[part], 0, part == 0 ? "" : fmt::format("[{}] ", part)});
      while (!pending_.empty() && rows_.size() < max_lines) add_next();
    }
    if (const std::size_t left = std::ranges::count(is_shown_, false); left > 0)
      rows_.emplace_back(fmt::format("… and {}, which the other formats show", count_text(left, "more step")),
                         "");
    return std::move(rows_);
  }

 private:
  struct Line {
    std::size_t step;
    std::size_t depth;
    std::string branch;  // What stands before the step
    std::string trunk;   // What stands before the branches of its premises
  };

  void add_next() {
    const Line line = std::move(pending_.back());
    pending_.pop_back();
    const Step& step = steps_[line.step];
    if (!step.premises.empty() && is_shown_[line.step]) {
      rows_.emplace_back(line.branch + step.atom, "as above");
    } else if (!step.premises.empty() && line.depth == max_depth) {
      rows_.emplace_back(line.branch + step.atom, fmt::format("see [{}]", postponed_.size()));
      postponed_.push_back(line.step);
    } else {
      is_shown_[line.step] = true;
      rows_.emplace_back(line.branch + coin_text(step.probability, step.atom),
                         place_text(step.file, step.line));
      for (std::size_t i = step.premises.size(); i-- > 0;) {
        const bool is_last = i + 1 == step.premises.size();
        pending_.push_back({step.premises[i], line.depth + 1, line.trunk + (is_last ? "└─ " : "├─ "),
                            line.trunk + (is_last ? "   " : "│  ")});
      }
    }
  }

  const std::vector<Step>& steps_;
  std::vector<bool> is_shown_;
  std::vector<Line> pending_;
  std::vector<std::size_t> postponed_;
  Rows rows_;
};

void write_proofs(std::string& out, const ExplainedAnswer& explained) {
  std::map<std::tuple<std::string_view, std::size_t, std::string_view>, const Step*> rules;
  for (std::size_t i = 0; i < explained.proofs.size(); ++i) {
    const Proof& proof = explained.proofs[i];
    out += fmt::format("\n  proof {}: {}\n", i + 1, probability_text(proof.probability));
    write_columns(out, TreeRows(proof).list());
    for (const Step& step : proof.steps) {
      if (!step.rule.empty()) rules.try_emplace({step.file, step.line, step.rule}, &step);
    }
  }
  out += fmt::format("\n  {} {}",
                     explained.proofs.size() == 1 ? "this proof covers" : "together these proofs cover",
                     probability_text(explained.covered));
  if (const Answer& answer = explained.answer; answer.kind == Kind::exact && answer.probability > 0)
    out += fmt::format(", {:.3g}% of the answer", 100 * explained.covered / answer.probability);
  out += '\n';
  if (rules.empty()) return;
  Rows rows;
  for (const auto& [key, step] : rules)
    rows.emplace_back(place_text(step->file, step->line), step->rule + '.');
  out += "\n  rules\n";
  write_columns(out, rows);
}

void write_influences(std::string& out, const std::vector<Influence>& influences) {
  Rows rows;
  for (const Influence& influence : influences) {
    const long length = std::lround(bar_width * std::abs(influence.derivative / influences[0].derivative));
    std::string bar;
    for (long i = 0; i < bar_width; ++i) bar += i >= length ? " " : influence.derivative > 0 ? "█" : "░";
    rows.emplace_back(fmt::format("{:<+10.4g} {} {}::{}", influence.derivative, bar,
                                  probability_text(influence.probability), influence.fact),
                      place_text(influence.file, influence.line));
  }
  out += "\n  influence: the derivative by each probability\n";
  write_columns(out, rows);
}

std::string joined(const std::vector<std::string>& texts) {
  std::string list;
  for (const std::string& text : texts) list += (list.empty() ? "" : ", ") + text;
  return list;
}

void write_failure(std::string& out, const Failure& failure) {
  out += fmt::format("\n  {}  {}.\n", place_text(failure.file, failure.line), failure.rule);
  if (!failure.held.empty()) out += fmt::format("    can hold:  {}\n", joined(failure.held));
  if (failure.goal.empty()) {
    out += "    but in no possible world does this rule prove the answer\n";
    return;
  }
  out += fmt::format("    fails:     {}\n", failure.goal);
  if (!failure.attempts.empty()) out += fmt::format("    tried as:  {}\n", joined(failure.attempts));
}

}  // namespace

void write_text(std::string& out, const ExplainedAnswer& explained, bool is_whole) {
  out += fmt::format("{}: {}\n", explained.answer.atom, probability_text(explained.answer));
  if (!explained.proofs.empty()) {
    write_proofs(out, explained);
  } else if (!explained.failures.empty()) {
    out += "\n  no proof\n";
  } else if (!is_whole) {
    out += "\n  no proof was found before the run stopped\n";
  } else if (explained.answer.atom.starts_with("\\+")) {
    out += "\n  no proof: the negated atom always holds\n";
  } else {
    out += "\n  no proof: no rule matches, and no fact that can hold\n";
  }
  for (const Failure& failure : explained.failures) write_failure(out, failure);
  if (!explained.influences.empty()) write_influences(out, explained.influences);
}

}  // namespace maybelog::explain
