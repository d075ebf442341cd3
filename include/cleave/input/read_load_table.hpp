// A load table from two columns of a CSV file.
#pragma once

#include <string_view>

#include "cleave/base/words.hpp"
#include "cleave/problem/load_table.hpp"

namespace cleave {

// `text` is the decoded content of `file`. `columns` is empty, or holds the title or the number, from 1, of
// the time's column and of the value's. Throws InputError.
LoadTable read_load_table(const std::string& name, const std::string& file, std::string_view text,
                          const Words& columns);

}  // namespace cleave
