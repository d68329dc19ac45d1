// Penn-style brackets: (S (NP (DT the) (NN dog)) (VP (VBZ barks)))
#pragma once

#include <utility>

#include "nodes.hpp"

namespace treemine::readers {

// Holds one tree at a time, since only its end shows whether its outer bracket merely wraps it.
class PennReader {
 public:
  explicit PennReader(Nodes& nodes) : nodes_(nodes) {}

  // `passage` is whole lines, of which the first has the number `line`.
  void feed(Text passage, int line) {
    for_each_line(passage, line, [this](Text text, int number) { read_line(text, number); });
  }

  void finish() const {
    if (empty_line_) throw no_label(empty_line_);
    if (!depth_) return;
    throw Refusal{start_, "the tree that starts here lacks " + std::to_string(depth_) +
                              " ')': is the file cut short?"};
  }

  // The last two head and wrap the files of treebanks.
  static bool is_comment(Text text) {
    return is_one_of(text[0], "#;%<") || text.starts_with("//") || text.starts_with("*x*");
  }

  // A bracket is part of a word where a backslash precedes it and the word goes on: \(a\)b.
  static size_t word_end(Text text, size_t at) {
    for (; at < text.size(); ++at) {
      if (is_letter(text[at])) continue;
      if (is_one_of(text[at], "()") || space_at(text, at)) break;
      const bool escapes = text[at] == '\\' && at + 2 < text.size() && !space_at(text, at + 2);
      if (escapes && is_one_of(text[at + 1], "()")) ++at;
    }
    return at;
  }

  Tally failed_parses;  // such as (()), (ROOT ()) or Stanford's marker; they are left out

 private:
  // A label, or a word. Its text is in `texts_`, under the same index.
  struct Item {
    size_t depth;  // the brackets around it
    int line;
    bool word;
  };

  void read_line(Text text, int line) {
    const size_t first = skip_space(text);
    for (size_t at = first, end; at < text.size(); at = skip_space(text, end)) {
      end = at + 1;
      if (text[at] == '(') {
        open(line);
      } else if (text[at] == ')') {
        close(line);
      } else {
        end = word_end(text, at);
        const Text word = text.substr(at, end - at);
        if (depth_) {
          take(word, line);
        } else if (is_comment(word) && (at == first || text.find('(', end) == Text::npos)) {
          return;
        } else if (word == "SENTENCE_SKIPPED_OR_UNPARSABLE") {
          failed_parses.add(line);
        } else {
          throw Refusal{line, "{} is in no tree", std::string(word)};
        }
      }
    }
  }

  void open(int line) {
    if (empty_line_) throw no_label(empty_line_);
    if (wants_label_ && depth_ > 1) throw no_label(line);
    if (!depth_) start_ = line;
    if (++depth_ > nodes_.max_depth() + 1) throw TooDeep{line};
    wants_label_ = true;
  }

  void take(Text text, int line) {
    if (empty_line_) throw no_label(empty_line_);
    if (depth_ == 1 || (depth_ == 2 && wants_label_)) ++outer_items_;
    const bool word = !std::exchange(wants_label_, false);
    ++tokens_;
    if (word && !nodes_.wants_values()) return;
    items_.push_back({depth_, line, word});
    texts_.add(text);
  }

  void close(int line) {
    if (!depth_) throw Refusal{line, "a ')' closes nothing"};
    if (std::exchange(wants_label_, false)) {
      if (tokens_ > 1 || tokens_ >= depth_) throw no_label(line);
      empty_line_ = line;
    }
    if (--depth_) return;
    if (empty_line_) {
      failed_parses.add(start_);
    } else {
      add_tree();
    }
    items_.clear();
    texts_.clear();
    outer_items_ = tokens_ = empty_line_ = 0;
  }

  void add_tree() {
    const bool unlabelled = items_[0].depth == 2, wraps_one = unlabelled && outer_items_ == 1;
    if (unlabelled && !wraps_one) nodes_.open(nodes_.label("ROOT"), start_);
    for (size_t k = 0; k < items_.size(); ++k) {
      const Item item = items_[k];
      nodes_.close_to(item.depth - wraps_one - !item.word);
      if (item.word) {
        nodes_.value(texts_[k], item.line);
      } else {
        nodes_.open(nodes_.label(texts_[k]), item.line);
      }
    }
    nodes_.close_to(0);
  }

  Refusal no_label(int line) const {
    const std::string hint = "; is a ')' missing since line " + std::to_string(start_) + "?";
    return {line, "a bracket has no label" + (line > start_ ? hint : "")};
  }

  Nodes& nodes_;
  std::vector<Item> items_;
  Texts texts_;
  size_t depth_ = 0;          // the brackets that are open
  size_t tokens_ = 0;         // the tree's labels and words so far
  size_t outer_items_ = 0;    // the brackets and words directly in its outer bracket
  bool wants_label_ = false;  // the last token was a '('
  int start_ = 0;             // the line of the tree's first '('
  int empty_line_ = 0;        // that of a "()", after which the tree may only close
};

}  // namespace treemine::readers
