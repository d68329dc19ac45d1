// The taxa of a NEXUS file: what each token in its trees stands for.
#pragma once

#include <charconv>
#include <optional>
#include <unordered_map>
#include <unordered_set>

#include "nodes.hpp"

namespace treemine::readers {

class NexusTaxa {
 public:
  using Table = std::unordered_map<std::string, std::string>;

  // Names that were replaced by an earlier spelling, and the first such pair.
  Tally respelt;
  std::string late_spelling, early_spelling;

  // A TAXLABELS command. Returns the number by which `start_block` links to it.
  int declare(std::vector<std::string> labels) {
    note_distinct(labels);
    lists_.push_back({{labels.begin(), labels.end()}, std::move(labels)});
    return static_cast<int>(lists_.size()) - 1;
  }

  // A TREES block, with its taxa (0 for none) and its TRANSLATE.
  void start_block(int list, Table table) {
    nexus_ = true;
    linked_ = static_cast<size_t>(list);
    table_ = std::move(table);
    std::vector<std::string> names;
    for (const auto& entry : table_) names.push_back(entry.second);
    note_distinct(names);
    for (const std::string& name : names) table_.try_emplace(name, name);
  }

  // If there are any, a leaf's number must be that of one.
  bool any() const { return !table_.empty() || !lists_.at(linked_).labels.empty(); }

  std::optional<Text> find(Text token) const {
    const std::string key(token);
    if (const auto found = table_.find(key); found != table_.end()) return found->second;
    const List& list = lists_.at(linked_);
    if (const auto found = list.members.find(key); found != list.members.end()) return *found;
    if (!is_whole_number(token) || token[0] == '0') return {};
    size_t number = 0;  // and so it stays if it is too large
    std::from_chars(token.data(), token.data() + token.size(), number);
    if (number == 0 || number > list.labels.size()) return {};
    return list.labels[number - 1];
  }

  // Gives each taxon of one tree the spelling that it first had in the file's trees. Names that
  // stand side by side, in a tree or a list, are different taxa however alike they are.
  void unify(std::vector<Text>& names, int line) {
    const auto is_first = [&](Text name) { return first_spelling(name) == name; };
    if (!nexus_ || std::all_of(names.begin(), names.end(), is_first)) return;
    note_distinct(names);
    for (Text& name : names) {
      if (is_first(name) || distinct_.contains(folded(name))) continue;
      if (!respelt.count) late_spelling = name, early_spelling = first_spelling(name);
      respelt.add(line);
      name = first_spelling(name);
    }
  }

 private:
  struct List {
    std::unordered_set<std::string> members;
    std::vector<std::string> labels;
  };

  // In NEXUS case does not count, and `_` is a blank.
  static std::string folded(Text name) {
    std::string key(name);
    for (char& c : key) c = c == '_' ? ' ' : is_letter(c) ? static_cast<char>(c | 32) : c;
    return key;
  }

  Text first_spelling(Text name) {
    return spellings_.try_emplace(folded(name), name).first->second;
  }

  template <class Name>
  void note_distinct(const std::vector<Name>& names) {
    std::unordered_map<std::string, Text> met;
    for (const Text name : names) {
      const auto first = met.try_emplace(folded(name), name).first;
      if (first->second != name) distinct_.insert(first->first);
    }
  }

  bool nexus_ = false;
  std::vector<List> lists_ = std::vector<List>(1);  // the first is empty
  size_t linked_ = 0;
  Table table_;
  Table spellings_;                           // by folded name
  std::unordered_set<std::string> distinct_;  // the folded names that several taxa have
};

}  // namespace treemine::readers
