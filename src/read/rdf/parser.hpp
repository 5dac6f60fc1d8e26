// serd, behind an interface that throws and that gives symbols.
#pragma once

#include <array>
#include <exception>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include <serd/serd.h>

#include "base/symbols.hpp"

namespace maybelog::read {

/// What is wrong with an RDF text. The caller knows the file and the line.
struct RdfFault : std::exception {
  RdfFault(std::string fault_cause, std::size_t fault_column)
      : cause(std::move(fault_cause)), column(fault_column) {}
  const char* what() const noexcept override { return cause.c_str(); }

  std::string cause;
  std::size_t column;  ///< 0 if serd does not say
};

class RdfParser {
 public:
  using Sink = std::function<void(const std::array<SymbolId, 3>& triple)>;
  /// Gives the next byte, or false at the end.
  using ByteSource = std::function<bool(char& byte)>;

  RdfParser(SerdSyntax syntax, unsigned file_number, Symbols& symbols, Sink sink);
  RdfParser(const RdfParser&) = delete;
  RdfParser& operator=(const RdfParser&) = delete;

  // These throw `RdfFault`, or whatever the sink or the source throws.
  void parse(std::string_view text);
  void parse(const ByteSource& source);

 private:
  struct Callbacks;

  void add(SerdStatementFlags flags, const SerdNode& subject, const SerdNode& predicate, SymbolId object);
  SymbolId symbol_of(const SerdNode& node, const SerdNode* datatype = nullptr,
                     const SerdNode* language = nullptr);
  std::string iri_of(const SerdNode& node) const;
  void finish(SerdStatus status);

  unsigned file_number_;
  Symbols& symbols_;
  Sink sink_;
  const ByteSource* source_ = nullptr;
  std::string text_;
  std::size_t depth_ = 0;
  std::exception_ptr failure_;  // An exception cannot pass through serd, so it waits here
  std::unique_ptr<SerdEnv, void (*)(SerdEnv*)> prefixes_;
  std::unique_ptr<SerdReader, void (*)(SerdReader*)> reader_;
};

}  // namespace maybelog::read
