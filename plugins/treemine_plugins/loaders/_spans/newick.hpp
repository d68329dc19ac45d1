// The spans of Newick and NEXUS, by the rules of `_compiled/newick.hpp`.
#pragma once

#include "../_compiled/newick_words.hpp"
#include "scanner.hpp"

namespace treemine::spans {

// Holds one tree at a time, since a branch length comes before the clade's children as a node,
// and after them in the text.
class NewickScanner : public Scanner {
 public:
  NewickScanner(Text text, bool nexus) : Scanner(text) {
    while (skip_filler(), more()) {
      const Text line = ahead().substr(0, 100);
      if (ahead().starts_with(readers::kByteOrderMark)) {
        at_ += readers::kByteOrderMark.size();
      } else if (line.starts_with('#') && nexus && starts_with_word("#nexus")) {
        at_ += 6;
      } else if (line.starts_with('#') || line.starts_with("//") ||
                 readers::is_count_line(line.substr(0, line.find('\n')))) {
        pass("\n");
      } else if (!nexus) {
        tree(false);
      } else if (starts_with_word("tree") || starts_with_word("utree")) {
        if (pass_command("=;") == '=') tree(true);
      } else {
        pass_command(";");
      }
    }
  }

 private:
  struct Clade {
    int parent;
    Part whole, name = {}, length = {};
  };

  bool starts_with_word(Text word) const {
    const Text rest = ahead();
    if (rest.size() <= word.size() || readers::is_letter(rest[word.size()])) return false;
    return std::equal(word.begin(), word.end(), rest.begin(),
                      [](char lower, char c) { return lower == (c | 32); });
  }

  // White space and comments, which may nest.
  void skip_filler() {
    while ((at_ = skip_space(text_, at_)) < text_.size() && text_[at_] == '[') {
      int depth = 0;
      do {
        depth += (text_[at_] == '[') - (text_[at_] == ']');
      } while (++at_, more() && depth);
    }
  }

  // Up to one of `ends`, outside quotes and comments. A quote counts only where a word starts.
  void pass_word(Text ends) {
    const char quote = text_[at_++];
    if (quote == '\'' || quote == '"') {
      for (; more(); ++at_) {
        const Text rest = text_.substr(at_, 3);
        const bool may_end = rest.size() == 3 && is_one_of(rest[2], ",:;)");
        if (rest.starts_with("''") || (rest.starts_with("\\'") && !may_end)) {
          ++at_;
        } else if (rest[0] == quote) {
          break;
        }
      }
      at_ = std::min(at_ + 1, text_.size());
    } else {
      at_ = std::min(text_.find_first_of(ends, at_), text_.size());
    }
  }

  // Moves past the first of `ends` that is a token, and gives it.
  char pass_command(Text ends) {
    while (skip_filler(), more()) {
      if (ends.find(text_[at_]) != Text::npos) return text_[at_++];
      is_one_of(text_[at_], "=,") ? void(++at_) : pass_word(" \t\n=,;[");
    }
    return 0;
  }

  // A last tree without its ';' is left out of NEXUS.
  void tree(bool needs_end) {
    skip_filler();
    std::vector<Clade> clades{{-1, {at_, at_}}};
    int current = 0;
    for (bool is_length = false; skip_filler(), more() && text_[at_] != ';';) {
      const size_t start = at_;
      const char c = text_[at_];
      if (c == '(' || (c == ',' && current)) {
        ++at_;
        skip_filler();
        clades.push_back({c == '(' ? current : clades[current].parent, {at_, at_}});
        current = static_cast<int>(clades.size()) - 1;
      } else if (is_one_of(c, "):,")) {
        ++at_;
        if (c == ')' && current) current = clades[current].parent;
        clades[current].whole.end = at_;
      } else {
        pass_word("(),:;[");
        Part& word = is_length ? clades[current].length : clades[current].name;
        word = {word.end ? word.start : start,
                start + readers::trim_end(text({start, at_})).size()};
        clades[current].whole.end = word.end;
        continue;
      }
      is_length = c == ':';
    }
    const bool ended = at_++ < text_.size();
    if ((needs_end && !ended) || clades[0].whole.start == clades[0].whole.end) return;
    for (const Clade& clade : clades) {
      spans.push_back(span(clade.whole, clade.name));
      if (clade.length.end) add_value(clade.length);
    }
  }
};

}  // namespace treemine::spans
