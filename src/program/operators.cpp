#include "program/operators.hpp"

#include <array>

namespace maybelog {
namespace {

using enum Operator::Grouping;

constexpr std::size_t longest_name = 4;

constexpr Operator operators[] = {
    {",", comma_priority, right},
    {"::", 950},
    {":-", clause_priority},
    {"<-", clause_priority},
    {";", 1100, right},
    {"->", 1050, right},
    {"*->", 1050, right},
    {"\\+", 0, none, 900},
    {"not", 0, none, 900},
    {"is", comparison_priority},
    {"=", comparison_priority},
    {"\\=", comparison_priority},
    {"==", comparison_priority},
    {"\\==", comparison_priority},
    {"=:=", comparison_priority},
    {"=\\=", comparison_priority},
    {"<", comparison_priority},
    {">", comparison_priority},
    {"=<", comparison_priority},
    {">=", comparison_priority},
    {"@<", comparison_priority},
    {"@>", comparison_priority},
    {"@=<", comparison_priority},
    {"@>=", comparison_priority},
    {"=..", comparison_priority},
    {"=@=", comparison_priority},
    {"\\=@=", comparison_priority},
    {":", 600, right},
    {"+", 500, left, power_priority},
    {"-", 500, left, power_priority},
    {"/\\", 500, left},
    {"\\/", 500, left},
    {"xor", 500, left},
    {"#", 500, left},
    {"><", 500, left},
    {"*", 400, left},
    {"/", 400, left},
    {"//", 400, left},
    {"mod", 400, left},
    {"rem", 400, left},
    {"div", 400, left},
    {"rdiv", 400, left},
    {"<<", 400, left},
    {">>", 400, left},
    {"**", power_priority},
    {"^", power_priority, right},
    {"\\", 0, none, power_priority},
};

/// By length and first byte, whether any operator is spelt so. This spares most names the search.
constexpr auto may_be_operator = [] {
  std::array<std::array<bool, 256>, longest_name + 1> table{};
  for (const Operator& entry : operators) table[entry.name.size()][entry.name[0]] = true;
  return table;
}();

}  // namespace

const Operator* find_operator(std::string_view name) {
  if (name.empty() || name.size() > longest_name) return nullptr;
  if (!may_be_operator[name.size()][static_cast<unsigned char>(name[0])]) return nullptr;
  for (const Operator& entry : operators) {
    if (entry.name[0] == name[0] && entry.name == name) return &entry;
  }
  return nullptr;
}

}  // namespace maybelog
