// The patterns of many rows, read from their text.
#pragma once

#include <string_view>
#include <unordered_map>

#include "treemine/tree.hpp"

namespace treemine {

// Row r has the nodes from `starts[r]` up to `starts[r + 1]`, in the order of its text.
// A token is a label as the text writes it, quotes and escapes included.
class PatternTable {
 public:
  // `lines` has the canonical text of one pattern on each line.
  explicit PatternTable(std::string_view lines) {
    std::unordered_map<std::string_view, int> numbers;
    int open = -1;
    for (size_t at = 0; at < lines.size(); ++at) {
      const std::string_view text = token_at(lines, at);
      const auto [known, fresh] = numbers.try_emplace(text, count(tokens));
      if (fresh) tokens.emplace_back(text);
      token.push_back(known->second);
      parent.push_back(open);
      for (at += text.size(); open >= 0 && lines.substr(at, 1) == ")"; ++at) {
        open = parent[starts.back() + open];
      }
      const std::string_view next = lines.substr(at, 1);
      require(next == "(" || next == (open < 0 ? "\n" : ","), "a row's text is not a pattern");
      if (next == "(") open = count(token) - 1 - starts.back();
      if (next == "\n") starts.push_back(count(token));
    }
  }

  int size(int row) const { return starts[row + 1] - starts[row]; }

  // With `labels[t]` for token t. Empty if one of them is negative.
  Tree tree(int row, const std::vector<Label>& labels) const {
    require(0 <= row && row + 1 < count(starts), "there is no such row");
    Tree made;
    for (int node = starts[row]; node < starts[row + 1]; ++node) {
      if (labels[token[node]] < 0) return {};
      made.push(parent[node], labels[token[node]]);
    }
    return made;
  }

  std::vector<std::string> tokens;
  std::vector<int> starts{0}, token, parent;

 private:
  static std::string_view token_at(std::string_view lines, size_t begin) {
    size_t end = begin;
    if (lines[begin] == '\'') {
      for (++end; end < lines.size() && lines[end] != '\'';) end += lines[end] == '\\' ? 2 : 1;
      ++end;
    } else {
      const auto ends = [](char c) { return c == '(' || c == ')' || c == ',' || c == '\n'; };
      while (end < lines.size() && !ends(lines[end])) ++end;
    }
    return lines.substr(begin, end - begin);
  }
};

}  // namespace treemine
