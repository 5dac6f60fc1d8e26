#include "read/rdf/parser.hpp"

#include <cstdio>
#include <new>
#include <utility>

#include "maybelog/error.hpp"
#include "program/term.hpp"
#include "read/rdf/term.hpp"
#include "read/tables/cell.hpp"

namespace maybelog::read {
namespace {

constexpr std::string_view rdf_rest = "http://www.w3.org/1999/02/22-rdf-syntax-ns#rest";
constexpr std::string_view rdf_nil = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#nil>";

std::string_view text_of(const SerdNode* node) {
  if (node == nullptr || node->buf == nullptr) return {};
  return {reinterpret_cast<const char*>(node->buf), node->n_bytes};
}

std::string_view text_of(SerdChunk chunk) {
  return {reinterpret_cast<const char*>(chunk.buf), chunk.len};
}

}  // namespace

struct RdfParser::Callbacks {
  template <typename Action>
  static SerdStatus catching(void* handle, const Action& action) {
    auto& parser = *static_cast<RdfParser*>(handle);
    try {
      if (!parser.failure_) action(parser);
    } catch (...) {
      parser.failure_ = std::current_exception();
    }
    return parser.failure_ ? SERD_ERR_UNKNOWN : SERD_SUCCESS;
  }

  static SerdStatus on_base(void* handle, const SerdNode* iri) {
    return serd_env_set_base_uri(static_cast<RdfParser*>(handle)->prefixes_.get(), iri);
  }

  static SerdStatus on_prefix(void* handle, const SerdNode* name, const SerdNode* iri) {
    return serd_env_set_prefix(static_cast<RdfParser*>(handle)->prefixes_.get(), name, iri);
  }

  static SerdStatus on_statement(void* handle, SerdStatementFlags flags, const SerdNode* /*graph*/,
                                 const SerdNode* subject, const SerdNode* predicate, const SerdNode* object,
                                 const SerdNode* datatype, const SerdNode* language) {
    return catching(handle, [&](RdfParser& parser) {
      parser.add(flags, *subject, *predicate, parser.symbol_of(*object, datatype, language));
    });
  }

  static SerdStatus on_end(void* handle, const SerdNode* /*node*/) {
    return catching(handle, [](RdfParser& parser) { parser.depth_ -= parser.depth_ > 0 ? 1 : 0; });
  }

  static SerdStatus on_error(void* handle, const SerdError* error) {
    return catching(handle, [&](RdfParser& /*parser*/) {
      std::array<char, 200> buffer{};
      std::vsnprintf(buffer.data(), buffer.size(), error->fmt, *error->args);
      std::string cause = buffer.data();
      if (cause.ends_with('\n')) cause.pop_back();
      throw RdfFault(cause, error->col);
    });
  }

  static std::size_t read_byte(void* buffer, std::size_t /*size*/, std::size_t /*count*/, void* handle) {
    bool has_byte = false;
    catching(handle, [&](RdfParser& parser) { has_byte = (*parser.source_)(*static_cast<char*>(buffer)); });
    return has_byte ? 1 : 0;
  }

  static int has_failed(void* handle) { return static_cast<RdfParser*>(handle)->failure_ ? 1 : 0; }
};

RdfParser::RdfParser(SerdSyntax syntax, unsigned file_number, Symbols& symbols, Sink sink)
    : file_number_(file_number),
      symbols_(symbols),
      sink_(std::move(sink)),
      prefixes_(serd_env_new(nullptr), serd_env_free),
      reader_(serd_reader_new(syntax, this, nullptr, Callbacks::on_base, Callbacks::on_prefix,
                              Callbacks::on_statement, Callbacks::on_end),
              serd_reader_free) {
  if (prefixes_ == nullptr || reader_ == nullptr) throw std::bad_alloc();
  serd_reader_set_strict(reader_.get(), true);  // Otherwise serd skips what it cannot read.
  serd_reader_set_error_sink(reader_.get(), Callbacks::on_error, this);
}

void RdfParser::parse(std::string_view text) {
  if (text.empty()) return;  // serd would read past the end of an empty string.
  text_ = text;
  finish(serd_reader_read_string(reader_.get(), reinterpret_cast<const std::uint8_t*>(text_.c_str())));
}

void RdfParser::parse(const ByteSource& source) {
  source_ = &source;
  finish(
      serd_reader_read_source(reader_.get(), Callbacks::read_byte, Callbacks::has_failed, this, nullptr, 1));
}

// serd recurses into brackets and lists, but reports a statement before each step down.
void RdfParser::add(SerdStatementFlags flags, const SerdNode& subject, const SerdNode& predicate,
                    SymbolId object) {
  depth_ += (flags & (SERD_ANON_S_BEGIN | SERD_LIST_S_BEGIN)) != 0 ? 1 : 0;
  depth_ += (flags & (SERD_ANON_O_BEGIN | SERD_LIST_O_BEGIN)) != 0 ? 1 : 0;
  if (depth_ > max_nesting) throw RdfFault("brackets and lists are nested more than 1000 deep", 0);
  const bool ends_list = (flags & SERD_LIST_CONT) != 0 && text_of(&predicate) == rdf_rest &&
                         symbols_.kind(object) == SymbolKind::text && symbols_.text_of(object) == rdf_nil;
  if (ends_list && depth_ > 0) --depth_;
  sink_({symbol_of(subject), symbol_of(predicate), object});
}

SymbolId RdfParser::symbol_of(const SerdNode& node, const SerdNode* datatype, const SerdNode* language) {
  try {
    if (node.type == SERD_BLANK) return blank_symbol(text_of(&node), file_number_, symbols_);
    if (node.type != SERD_LITERAL) return iri_symbol(iri_of(node), symbols_);
    const std::string type = text_of(datatype).empty() ? "" : iri_of(*datatype);
    return literal_symbol(text_of(&node), type, text_of(language), symbols_);
  } catch (const Error& error) {
    throw RdfFault(error.what(), 0);
  }
}

std::string RdfParser::iri_of(const SerdNode& node) const {
  if (node.type == SERD_CURIE) {
    SerdChunk prefix{};
    SerdChunk suffix{};
    if (serd_env_expand(prefixes_.get(), &node, &prefix, &suffix) != SERD_SUCCESS) {
      throw RdfFault("no @prefix declares the prefix of " + in_quotes(text_of(&node)), 0);
    }
    return std::string(text_of(prefix)).append(text_of(suffix));
  }
  const bool has_base = !text_of(serd_env_get_base_uri(prefixes_.get(), nullptr)).empty();
  if (!has_base || serd_uri_string_has_scheme(node.buf)) return std::string(text_of(&node));
  SerdNode resolved = serd_env_expand_node(prefixes_.get(), &node);
  std::string iri(text_of(&resolved));
  serd_node_free(&resolved);
  return iri;
}

void RdfParser::finish(SerdStatus status) {
  if (failure_) std::rethrow_exception(failure_);
  if (status > SERD_FAILURE) throw RdfFault(reinterpret_cast<const char*>(serd_strerror(status)), 0);
}

}  // namespace maybelog::read
