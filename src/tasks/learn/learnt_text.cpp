// The learnt program is the user's own text, comments and all, with each `t(...)` replaced. A clause with
// keys stands once for each instance. Consulted files follow the file that named them, and so are not named
// again.
#include <algorithm>

#include <fmt/core.h>

#include "engine/annotations.hpp"
#include "program/print.hpp"
#include "read/problog/lexer.hpp"
#include "tasks/learn/learnables.hpp"

namespace maybelog::tasks {
namespace {

using read::Token;
using Tokens = std::span<const Token>;

/// The position after the name at `first` and its arguments, or after the list that opens there.
std::size_t end_of_term(Tokens tokens, std::size_t first) {
  std::size_t at = first + (tokens[first].kind == Token::Kind::open ? 0 : 1);
  int depth = 0;
  do {
    depth += tokens[at].kind == Token::Kind::open ? 1 : tokens[at].kind == Token::Kind::close ? -1 : 0;
  } while (++at < tokens.size() && depth > 0);
  return at;
}

class TextWriter {
 public:
  TextWriter(std::span<const Learnable> clauses, std::span<const double> values, Symbols& symbols)
      : values_(values), symbols_(symbols) {
    for (const Learnable& each : clauses)
      clauses_.emplace(std::pair(each.clause->location.source, each.clause->location.offset), &each);
  }

  void add(const Source& source) {
    text_ = source.text();
    Notes repeated;  // The user has had them.
    read::Lexer lexer(source, symbols_, repeated);
    copied_ = text_.starts_with("#!") && !out_.empty() ? std::min(text_.find('\n'), text_.size()) : 0;
    std::vector<Token> sentence;
    while (lexer.next(sentence.emplace_back()), sentence.back().kind != Token::Kind::end_of_text) {
      if (sentence.back().kind != Token::Kind::dot) continue;
      if (const auto learnable = clauses_.find({&source, sentence[0].begin}); learnable != clauses_.end()) {
        add_instances(*learnable->second, sentence);
      } else if (sentence[0].is(":-")) {
        add_directives(sentence);
      }
      sentence.clear();
    }
    copy_until(text_.size());
    if (!out_.empty() && out_.back() != '\n') out_ += '\n';
  }

  std::string take() { return std::move(out_); }

 private:
  void copy_until(std::size_t end) { out_ += text_.substr(copied_, end - copied_), copied_ = end; }
  void replace(const Token& first, const Token& last, std::string_view text) {
    copy_until(first.begin);
    out_ += text;
    copied_ = last.end;
  }

  void add_directives(Tokens sentence) {
    std::string kept;
    bool reads_files = false;
    for (std::size_t at = 1, end = 0; at + 1 < sentence.size(); at = end + 1) {
      end = end_of_term(sentence, at);
      if (sentence[at].is("[") || sentence[at].is("consult") || sentence[at].is("ensure_loaded")) {
        reads_files = true;
      } else {
        kept += fmt::format(":- {}. ",
                            text_.substr(sentence[at].begin, sentence[end - 1].end - sentence[at].begin));
      }
    }
    if (reads_files) replace(sentence.front(), sentence.back(), kept);
  }

  void add_instances(const Learnable& learnable, Tokens sentence) {
    const std::vector<Head>& heads = learnable.clause->heads;
    copy_until(sentence.front().begin);
    for (const Learnable::Instance& instance : learnable.instances) {
      if (&instance != learnable.instances.data()) out_ += '\n';
      copied_ = sentence.front().begin;
      std::size_t head = 0;
      for (std::size_t at = 0; at < sentence.size(); ++at) {
        while (head < heads.size() && annotation_of(heads[head], symbols_) == Annotation::none) ++head;
        if (head < heads.size() && heads[head].probability->location.offset == sentence[at].begin) {
          const std::size_t last = end_of_term(sentence, at) - 1;
          replace(sentence[at], sentence[last], fmt::format("{:.8g}", values_[instance.first + head++]));
          at = last;
        } else if (sentence[at].kind == Token::Kind::variable) {
          replace_key(learnable, instance, sentence, at);
        }
      }
      copy_until(sentence.back().end);
    }
  }

  void replace_key(const Learnable& learnable, const Learnable::Instance& instance, Tokens sentence,
                   std::size_t at) {
    for (std::size_t key = 0; key < instance.keys.size(); ++key) {
      if (learnable.clause->variable_names[index_of(learnable.keys[key])] != sentence[at].text) continue;
      // Beside an operator, the value's own operators and signs need parentheses.
      const bool is_argument = at > 0 && (sentence[at - 1].is("(") || sentence[at - 1].is(",")) &&
                               (sentence[at + 1].is(")") || sentence[at + 1].is(","));
      const std::string value = to_text(instance.keys[key], symbols_);
      const bool is_word = std::ranges::all_of(
          value, [](unsigned char byte) { return std::isalnum(byte) != 0 || byte == '_'; });
      return replace(sentence[at], sentence[at], is_argument || is_word ? value : "(" + value + ")");
    }
  }

  std::map<std::pair<const Source*, std::size_t>, const Learnable*> clauses_;  // By where they start
  std::span<const double> values_;
  Symbols& symbols_;
  std::string_view text_;
  std::size_t copied_ = 0;
  std::string out_;
};

}  // namespace

std::string learnt_text(std::span<const Source* const> texts, std::span<const Learnable> clauses,
                        std::span<const double> values, Symbols& symbols) {
  TextWriter writer(clauses, values, symbols);
  for (const Source* source : texts) writer.add(*source);
  return writer.take();
}

}  // namespace maybelog::tasks
