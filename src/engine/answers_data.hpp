#pragma once

#include <memory>

#include "maybelog/answers.hpp"
#include "write/answer_table.hpp"

namespace maybelog {

struct Answers::Data {
  write::AnswerTable table;
  std::shared_ptr<const Symbols> symbols;
  Statistics statistics;
  Stop stopped = Stop::none;
  bool is_complete = true;
  unsigned threads = 0;  ///< For writing
};

}  // namespace maybelog
