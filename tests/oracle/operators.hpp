// Prolog's operators. A higher priority binds more loosely.
#pragma once

#include <string_view>

namespace maybelog::oracle {

inline constexpr int clause_priority = 1200;
inline constexpr int argument_priority = 999;
inline constexpr int negation_priority = 900;
inline constexpr int comparison_priority = 700;

struct Infix {
  std::string_view name;
  int priority;

  /// Arithmetic groups to the left, `,` and `;` to the right, and comparisons not at all.
  int left_priority() const { return priority < comparison_priority ? priority : priority - 1; }
  int right_priority() const { return priority > comparison_priority ? priority : priority - 1; }
};

inline const Infix* find_infix(std::string_view name) {
  static constexpr Infix table[] = {{":-", 1200}, {"<-", 1200}, {";", 1100}, {",", 1000},   {"::", 950},
                                    {"=", 700},   {"\\=", 700}, {"==", 700}, {"\\==", 700}, {"<", 700},
                                    {">", 700},   {"=<", 700},  {">=", 700}, {"=:=", 700},  {"=\\=", 700},
                                    {"is", 700},  {"=..", 700}, {"+", 500},  {"-", 500},    {"*", 400},
                                    {"/", 400},   {"//", 400},  {"mod", 400}};
  for (const Infix& infix : table) {
    if (infix.name == name) return &infix;
  }
  return nullptr;
}

}  // namespace maybelog::oracle
