// UTF-8 text, with white space as Python's `str.isspace` has it.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace treemine::readers {

using Text = std::string_view;

constexpr Text kByteOrderMark = "\xef\xbb\xbf";

inline bool is_digit(char c) { return '0' <= c && c <= '9'; }
inline bool is_letter(char c) { return 'a' <= (c | 32) && (c | 32) <= 'z'; }
inline bool is_continuation(char c) { return (c & 0xc0) == 0x80; }
inline bool is_plain(char c) { return '!' <= c && c <= '~'; }  // ASCII, and no white space

// `choices` is a literal, so this compiles to a few comparisons.
template <size_t size>
bool is_one_of(char c, const char (&choices)[size]) {
  bool found = false;
  for (size_t k = 0; k + 1 < size; ++k) found |= c == choices[k];
  return found;
}

inline bool is_among(Text text, std::initializer_list<Text> choices) {
  return std::find(choices.begin(), choices.end(), text) != choices.end();
}

// The number of digits that `text` starts with.
inline size_t digits(Text text) {
  size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  return count;
}

inline bool is_whole_number(Text text) { return !text.empty() && digits(text) == text.size(); }

inline size_t wide_space_at(Text text, size_t at) {
  const Text two = text.substr(at, 2), three = text.substr(at, 3);
  if (two == "\xc2\x85" || two == "\xc2\xa0") return 2;
  if (two == "\xe2\x80" && three.size() == 3) {
    const auto last = static_cast<unsigned char>(three[2]);
    return last <= 0x8a || last == 0xa8 || last == 0xa9 || last == 0xaf ? 3 : 0;
  }
  return three == "\xe1\x9a\x80" || three == "\xe2\x81\x9f" || three == "\xe3\x80\x80" ? 3 : 0;
}

// The number of bytes in the character at `at` if it is white space, or else 0.
inline size_t space_at(Text text, size_t at) {
  const auto c = static_cast<unsigned char>(text[at]);
  if (c > ' ') return c < 0xc2 ? 0 : wide_space_at(text, at);
  return c >= 0x1c || ('\t' <= c && c <= '\r');
}

// The first place from `at` on that is not white space.
inline size_t skip_space(Text text, size_t at = 0) {
  for (size_t width; at < text.size() && (width = space_at(text, at));) at += width;
  return at;
}

inline Text trim_end(Text text) {
  while (!text.empty() && !is_plain(text.back())) {
    size_t last = text.size() - 1;
    while (last && is_continuation(text[last])) --last;
    if (!space_at(text, last)) break;
    text = text.substr(0, last);
  }
  return text;
}

inline Text trim(Text text) { return trim_end(text.substr(skip_space(text))); }

// `text` trimmed, with one blank for each run of white space. It may lie in `scratch`.
inline Text collapse(Text text, std::string& scratch) {
  text = trim(text);
  scratch.clear();
  size_t copied = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    // A blank is never last, as the text is trimmed.
    if (!space_at(text, at) || (text[at] == ' ' && !space_at(text, at + 1))) continue;
    scratch.append(text.substr(copied, at - copied)).push_back(' ');
    at = copied = skip_space(text, at);
  }
  return copied ? Text(scratch.append(text.substr(copied))) : text;
}

// Where the line that holds `at` ends.
inline size_t line_end(Text text, size_t at) { return std::min(text.find('\n', at), text.size()); }

inline int count_line_ends(Text text) {
  int count = 0;
  for (size_t at = 0; (at = text.find('\n', at)) != Text::npos; ++at) ++count;
  return count;
}

// Calls `visit(text, number)` for each line of `passage`, whose first has the number `line`.
template <class Visit>
void for_each_line(Text passage, int line, Visit visit) {
  for (size_t at = 0, end; at <= passage.size(); at = end + 1) {
    end = line_end(passage, at);
    visit(passage.substr(at, end - at), line++);
  }
}

}  // namespace treemine::readers
