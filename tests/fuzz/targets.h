// What the fuzzers feed, and the tests replay. Each reader must refuse the bytes with an InputError
// or return something usable; anything else escapes as an exception.
#pragma once

#include <string>
#include <string_view>

namespace machosim {

/// `target` is table, spec, options or store, and names a folder of tests/fuzz/corpus.
void offer(std::string_view target, const std::string& bytes);

}  // namespace machosim
