#include "store/distribution.hpp"

#include <algorithm>

namespace maybelog {

double Distribution::share_of(SymbolId value) const {
  const auto found = std::ranges::find(common, value, &Common::value);
  return found != common.end() ? found->share : rare_share;
}

double Distribution::share_of(const Distribution& keys) const {
  // Where the keys are fewer than the values here, most values are no key.
  const double rare_key_share = keys.rare_share * std::min(1.0, keys.distinct / distinct);
  double mean = 0;
  double other_keys = 1;
  for (const Common& hub : common) {
    const auto key = std::ranges::find(keys.common, hub.value, &Common::value);
    const double chance = key != keys.common.end() ? key->share : rare_key_share;
    mean += chance * hub.share;
    other_keys -= chance;
  }
  return mean + std::max(other_keys, 0.0) * rare_share;
}

}  // namespace maybelog
