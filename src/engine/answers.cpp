#include <stdexcept>

#include "engine/answers_data.hpp"

namespace maybelog {

std::size_t Answers::size() const {
  return data_->table.probabilities.size();
}

Answer Answers::operator[](std::size_t index) const {
  if (index >= size()) throw std::out_of_range("there is no answer with this index");
  return write::answer_at(data_->table, index, *data_->symbols);
}

Stop Answers::stopped() const {
  return data_->stopped;
}

bool Answers::complete() const {
  return data_->is_complete;
}

const Statistics& Answers::statistics() const {
  return data_->statistics;
}

void Answers::write(std::ostream& stream, Format format) const {
  Workers workers(data_->threads);
  write::write_answers(stream, data_->table, format, *data_->symbols, workers);
}

}  // namespace maybelog
