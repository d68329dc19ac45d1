// Splits lines of delimited text that has no quotes into columns of Python strings.
#include <pybind11/pybind11.h>

#include <algorithm>
#include <string_view>
#include <vector>

namespace treemine::delimited {

namespace py = pybind11;

// Makes strings, and gives the same object again for a text that it has made lately. Labels repeat,
// and a parent's id is seldom far from its own row, so most cells take no memory and no new hash.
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

// The columns, or None unless each line has `width` cells. The text is UTF-8.
py::object split_columns(std::string_view text, std::string_view delimiter, size_t width) {
  if (delimiter.size() != 1 || !width) return py::none();
  constexpr size_t kMostRecent = 4096;
  RecentCells recent(std::min(kMostRecent, text.size() + 1));
  std::vector<py::list> columns(width);
  for (size_t start = 0; start <= text.size();) {
    std::string_view line = text.substr(start, text.find('\n', start) - start);
    start += line.size() + 1;
    for (size_t column = 0; column < width; ++column) {
      const size_t end = line.find(delimiter[0]);
      if ((end == line.npos) != (column + 1 == width)) return py::none();
      columns[column].append(recent.stripped(line.substr(0, end)));
      if (end != line.npos) line.remove_prefix(end + 1);
    }
  }
  py::list all;
  for (const py::list& column : columns) all.append(column);
  return all;
}

}  // namespace treemine::delimited

PYBIND11_MODULE(_split, module) { module.def("columns", treemine::delimited::split_columns); }
