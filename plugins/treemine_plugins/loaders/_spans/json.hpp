// The spans of JSON, by the rules of `_compiled/nested.hpp`.
#pragma once

#include <utility>

#include "scanner.hpp"

namespace treemine::spans {

// A key's node runs from the key to the end of its value. A member of an array is just its own
// text, and its label is the array's key. A root and an `item` have no label in the text.
class JsonScanner : public Scanner {
 public:
  // With `split`, each member of a top-level array is a tree; without, the array is one.
  JsonScanner(Text text, bool split) : Scanner(text), split_(split) {
    while (more()) step();
  }

 private:
  static constexpr size_t kNoNode = Text::npos;

  struct Container {
    bool object;
    size_t node;
    Part key;       // of an array that is no node itself
    size_t before;  // the number of spans before it
  };

  void step() {
    const char c = text_[at_];
    if (c == '{' || c == '[') {
      start(c == '{');
    } else if (c == '}' || c == ']') {
      end();
    } else if (c == '"') {
      take(string());
    } else if (readers::is_digit(c) || readers::is_letter(c) || c == '-') {
      take(word());
    } else if (c == '#' || c == '/') {
      const bool block = ahead().starts_with("/*");
      at_ += block ? 2 : 1;
      pass(block ? "*/" : "\n");
    } else {
      ++at_;
    }
  }

  Part string() {
    const size_t start = at_++;
    while (more() && text_[at_] != '"') at_ += text_[at_] == '\\' ? 2 : 1;
    return {start, at_ = std::min(at_ + 1, text_.size())};
  }

  Part word() {
    const size_t start = at_;
    while (more() && readers::is_plain(text_[at_]) && !is_one_of(text_[at_], ",]}/")) ++at_;
    return {start, at_};
  }

  size_t open_next(size_t start) {
    const Part key = std::exchange(key_, {});
    if (key.end) return open(key.start, key);
    return open(start, stack_.empty() ? Part{} : stack_.back().key);
  }

  void start(bool object) {
    if (object || !(key_.end || (split_ && stack_.empty()))) {
      stack_.push_back({object, open_next(at_), {}, 0});
    } else {
      stack_.push_back({false, kNoNode, std::exchange(key_, {}), spans.size()});
    }
    ++at_;
  }

  void end() {
    ++at_;
    if (stack_.empty()) return;
    const Container ended = stack_.back();
    stack_.pop_back();
    if (ended.node != kNoNode) {
      close(ended.node);
    } else if (ended.key.end && ended.before == spans.size()) {
      close(open(ended.key.start, ended.key));  // an empty array still shows its key
    }
  }

  void take(Part token) {
    if (!stack_.empty() && stack_.back().object && !key_.end) {
      key_ = token;
      return;
    }
    close(open_next(token.start));
    if (!is_blank(text(token))) add_value(token);
  }

  static bool is_blank(Text scalar) {
    if (scalar[0] != '"') return false;
    for (size_t at = 1; (at = skip_space(scalar, at)) + 1 < scalar.size();) {
      if (scalar[at] != '\\') return false;
      if (is_one_of(scalar[at + 1], "ntrf")) {
        at += 2;
      } else if (scalar[at + 1] == 'u' && is_space_code(scalar.substr(at + 2, 4), 16)) {
        at += 6;
      } else {
        return false;
      }
    }
    return true;
  }

  bool split_;
  Part key_;  // the one that has just been read, if any
  std::vector<Container> stack_;
};

}  // namespace treemine::spans
