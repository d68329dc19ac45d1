// What the scanners share. A scanner goes through a text that a reader has accepted, so it checks
// no grammar. It gives a span for each node of that reader's, values included, in the same order.
#pragma once

#include <charconv>
#include <cstdint>
#include <vector>

#include "../_compiled/text.hpp"

namespace treemine::spans {

using readers::is_one_of;
using readers::line_end;
using readers::skip_space;
using readers::Text;

// As `treemine.reading.Span`.
struct Span {
  int32_t start, end, label_start, label_end, is_value;
};

// A part of the text, from `start` up to `end`.
struct Part {
  size_t start = 0, end = 0;
};

inline Span span(Part whole, Part label, bool is_value = false) {
  const auto narrow = [](size_t offset) { return static_cast<int32_t>(offset); };
  return {narrow(whole.start), narrow(whole.end), narrow(label.start), narrow(label.end), is_value};
}

// Whether the character whose code is written in `digits` is white space.
inline bool is_space_code(Text digits, int base) {
  unsigned code = 'x';
  std::from_chars(digits.data(), digits.data() + digits.size(), code, base);
  return (9 <= code && code <= 13) || (28 <= code && code <= 32) || code == 0x85 || code == 0xa0 ||
         code == 0x1680 || (0x2000 <= code && code <= 0x200a) || code == 0x2028 || code == 0x2029 ||
         code == 0x202f || code == 0x205f || code == 0x3000;
}

class Scanner {
 public:
  std::vector<Span> spans;

 protected:
  explicit Scanner(Text text) : text_(text) {}

  bool more() const { return at_ < text_.size(); }
  Text ahead() const { return text_.substr(std::min(at_, text_.size())); }
  Text text(Part part) const { return text_.substr(part.start, part.end - part.start); }

  // Moves past the next `mark`, or to the end of the text.
  void pass(Text mark) {
    const size_t found = text_.find(mark, at_);
    at_ = found == Text::npos ? text_.size() : found + mark.size();
  }

  // Adds a node whose end is still to come, and gives its index.
  size_t open(size_t start, Part label) {
    spans.push_back(span({start, start}, label));
    return spans.size() - 1;
  }

  void close(size_t node) { spans[node].end = static_cast<int32_t>(std::min(at_, text_.size())); }
  void add_value(Part part) { spans.push_back(span(part, part, true)); }

  const Text text_;
  size_t at_ = 0;
};

}  // namespace treemine::spans
