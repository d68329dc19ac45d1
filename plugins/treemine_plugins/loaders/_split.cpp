// Cuts a column of Python strings out of lines of delimited text that has no quotes.
#include <pybind11/pybind11.h>

#include <algorithm>
#include <string_view>
#include <vector>

namespace treemine::delimited {

namespace py = pybind11;

// Makes strings, and gives the same object again for a text that it has made lately. Labels repeat,
// and siblings are seldom far apart, so most such cells take no memory and no new hash.
class RecentCells {
 public:
  explicit RecentCells(size_t size) : slots_(size) {}

  const py::object& stripped(std::string_view text) {
    Slot& slot = slots_[std::hash<std::string_view>{}(text) % slots_.size()];
    if (!slot.cell || slot.text != text) {
      slot = {text, py::str(text.data(), text.size())};
      if (!text.empty() && !(is_visible(text.front()) && is_visible(text.back()))) {
        slot.cell = slot.cell.attr("strip")();  // Python knows all the white space of Unicode
      }
    }
    return slot.cell;
  }

 private:
  struct Slot {
    std::string_view text;
    py::object cell;
  };

  static bool is_visible(unsigned char byte) { return ' ' < byte && byte < 0x7f; }

  std::vector<Slot> slots_;
};

// Calls `visit` with each line, until it returns false. True if it never does.
template <class Visit>
bool all_lines(std::string_view text, Visit visit) {
  for (size_t start = 0; start <= text.size();) {
    const std::string_view line = text.substr(start, text.find('\n', start) - start);
    if (!visit(line)) return false;
    start += line.size() + 1;
  }
  return true;
}

// Whether each line has `width` cells.
bool is_even(std::string_view text, char delimiter, py::ssize_t width) {
  return all_lines(text, [=](std::string_view line) {
    return std::count(line.begin(), line.end(), delimiter) + 1 == width;
  });
}

// One column of an even text, by its index. The text is UTF-8.
py::list cut_column(std::string_view text, char delimiter, size_t column) {
  constexpr size_t kMostRecent = 4096;
  RecentCells recent(std::min(kMostRecent, text.size() + 1));
  py::list cells;
  all_lines(text, [&](std::string_view line) {
    for (size_t left = column; left; --left) line.remove_prefix(line.find(delimiter) + 1);
    cells.append(recent.stripped(line.substr(0, line.find(delimiter))));
    return true;
  });
  return cells;
}

}  // namespace treemine::delimited

PYBIND11_MODULE(_split, module) {
  module.def("is_even", treemine::delimited::is_even);
  module.def("column", treemine::delimited::cut_column);
}
