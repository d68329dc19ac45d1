// The spans of Penn-style brackets, by the rules of `_compiled/penn.hpp`.
#pragma once

#include <utility>

#include "../_compiled/penn.hpp"
#include "scanner.hpp"

namespace treemine::spans {

class PennScanner : public Scanner {
 public:
  explicit PennScanner(Text text) : Scanner(text) {
    while ((at_ = skip_space(text_, at_)) < text_.size()) step();
  }

 private:
  void step() {
    const bool wants_label = std::exchange(wants_label_, text_[at_] == '(');
    if (text_[at_] == '(') {
      outer_items_ += open_.size() == 1;
      open_.push_back(open(at_++, {}));
    } else if (text_[at_] == ')') {
      ++at_;
      failed_ |= wants_label;
      if (!open_.empty()) end_bracket();
    } else {
      const Part word{at_, readers::PennReader::word_end(text_, at_)};
      at_ = word.end;
      take(word, wants_label);
    }
  }

  void take(Part word, bool is_label) {
    outer_items_ += open_.size() == 1;
    if (is_label) {
      spans.back() = span({static_cast<size_t>(spans.back().start), at_}, word);
    } else if (!open_.empty()) {
      add_value(word);
    } else if (readers::PennReader::is_comment(text(word))) {
      at_ = line_end(text_, at_);
    } else if (text(word).starts_with(readers::kByteOrderMark)) {
      at_ = word.start + readers::kByteOrderMark.size();
    }
  }

  void end_bracket() {
    const size_t node = open_.back();
    open_.pop_back();
    close(node);
    if (!open_.empty()) return;
    const bool wraps_one = std::exchange(outer_items_, 0) == 1 && !spans[node].label_end;
    if (std::exchange(failed_, false)) {
      spans.resize(node);
    } else if (wraps_one) {
      spans.erase(spans.begin() + node);
    }
  }

  std::vector<size_t> open_;
  size_t outer_items_ = 0;    // the brackets and words directly in the tree's outer bracket
  bool wants_label_ = false;  // the last token was a '('
  bool failed_ = false;       // the tree has a "()"
};

}  // namespace treemine::spans
