// IRIs, without their brackets.
#pragma once

#include <string>
#include <string_view>

namespace maybelog::read {

/// Whether it starts with a scheme, such as `http:`.
bool is_absolute(std::string_view iri);

/// What a relative IRI stands for, by section 5.2 of RFC 3986.
std::string resolve_iri(std::string_view relative, std::string_view base);

}  // namespace maybelog::read
