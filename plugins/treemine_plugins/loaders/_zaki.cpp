// Parses Zaki's lines: `[leading columns] labels...`, in preorder, with -1 going up.

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace py = pybind11;

namespace {

using Column = std::vector<int32_t>;

struct Fault {
  std::string cause;
};

bool is_space(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

// The words of one line, up to a comment.
class Words {
 public:
  explicit Words(std::string_view line) : rest_(line) {}

  // Empty at the end of the line.
  std::string_view next() {
    const auto first = std::find_if_not(rest_.begin(), rest_.end(), is_space);
    if (first == rest_.end() || *first == '#') return {};
    const auto last = std::find_if(first, rest_.end(), is_space);
    rest_ = {last, rest_.end()};
    return {first, last};
  }

 private:
  std::string_view rest_;
};

int64_t number(std::string_view word) {
  int64_t value = 0;
  const char* end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  if (error != std::errc() || stop != end || value < -1) {
    throw Fault{"'" + std::string(word.substr(0, 40)) +
                "' is neither a label (a whole number from 0) nor -1"};
  }
  return value;
}

struct Parser {
  int leading;    // columns before the tree
  bool counted;   // the last of them is the number of words that follow
  int left_open;  // nodes that a line must leave open; negative for any number
  Column parent{}, label{}, line{};
  std::vector<int64_t> names{};
  std::unordered_map<int64_t, int32_t> ids{};

  void read(std::string_view text, int32_t at) {
    Words words(text);
    std::string_view word = words.next(), count;
    if (word.empty()) return;
    for (int column = 0; column < leading && !word.empty(); ++column) {
      count = word;
      word = words.next();
    }
    if (word.empty()) throw Fault{"the line ends before its tree starts"};
    int64_t length = 0, depth = 0;
    for (int32_t open = -1; !word.empty(); word = words.next(), ++length) {
      const int64_t name = number(word);
      if (name < 0) {
        if (--depth < 0) throw Fault{"a -1 goes up past the root"};
        open = parent[open];
        continue;
      }
      if (length > 0 && depth == 0) throw Fault{"a label follows the end of the tree"};
      const auto [found, fresh] = ids.try_emplace(name, static_cast<int32_t>(names.size()));
      if (fresh) names.push_back(name);
      parent.push_back(open);
      label.push_back(found->second);
      line.push_back(at);
      open = static_cast<int32_t>(parent.size() - 1);
      ++depth;
    }
    if (counted && count != std::to_string(length)) {
      throw Fault{"its length is given as " + std::string(count.substr(0, 40)) + ", but " +
                  std::to_string(length) + " numbers follow"};
    }
    if (left_open >= 0 && depth != left_open) {
      throw Fault{"the line leaves " + std::to_string(depth) + " node(s) open, where " +
                  std::to_string(left_open) + " is expected: is it cut short?"};
    }
  }
};

py::array_t<int32_t> as_array(const Column& column) {
  return py::array_t<int32_t>(static_cast<py::ssize_t>(column.size()), column.data());
}

py::tuple parse(std::string_view text, int32_t at, int leading, bool counted, int left_open) {
  if (at < 0 || text.size() >= static_cast<size_t>(std::numeric_limits<int32_t>::max() - at)) {
    throw py::value_error("too much text for 32-bit numbers");
  }
  Parser parser{leading, counted, left_open};
  try {
    for (size_t start = 0; start < text.size(); ++at) {
      const size_t end = std::min(text.find('\n', start), text.size());
      parser.read(text.substr(start, end - start), at);
      start = end + 1;
    }
  } catch (const Fault& fault) {
    py::set_error(PyExc_ValueError, py::make_tuple(at, py::bytes(fault.cause)));
    throw py::error_already_set();
  }
  return py::make_tuple(as_array(parser.parent), as_array(parser.label), parser.names,
                        as_array(parser.line));
}

}  // namespace

PYBIND11_MODULE(_zaki, module) { module.def("parse", &parse); }
