// A YAML parser's events as nodes, by JSON's rules, with aliases and merge keys written out.
#pragma once

#include <span>
#include <unordered_map>

#include "nested.hpp"
#include "yaml_words.hpp"

namespace treemine::readers {

// Composes one document at a time, and counts what aliases would add before it is added.
class YamlReader {
 public:
  // What may stand before a node: `&anchor !tag`. Each is empty if it is absent.
  struct Properties {
    std::string anchor, tag;
  };

  // How often something was met, with the line and the text of the first.
  struct Remark : Tally {
    std::string text;

    void add(int at, Text what) {
      if (!count) text = what;
      Tally::add(at);
    }
  };

  Remark duplicate_keys, dropped_tags;

  // With `tags`, `!Ref a` is read as `{Ref: a}`; without, as `a`.
  YamlReader(Nodes& nodes, std::string root, bool tags)
      : values_(nodes.wants_values()), tags_(tags), nested_(nodes, std::move(root), true) {}

  bool wants_values() const { return values_; }

  // `plain` says that it has no quotes and is no block of text.
  void scalar(Text text, bool plain, int line, const Properties& properties) {
    const YamlTag tag(properties.tag);
    if (!keeps(tag, line)) {
      add(new_scalar(text, line, plain, tag.is_string()), properties.anchor);
    } else if (const size_t dot = text.find('.'); tag.takes_dotted_pair() && dot != Text::npos) {
      const int pair[] = {new_scalar(text.substr(0, dot), line),
                          new_scalar(text.substr(dot + 1), line)};
      add(tagged(new_container(Kind::kSequence, line, pair), tag), properties.anchor);
    } else {
      add(tagged(new_scalar(text, line, plain && text.empty()), tag), properties.anchor);
    }
  }

  void start(bool mapping, int line, const Properties& properties) {
    if (open_.size() == kMaxDepth) throw Refusal{line, "deeper than the limit of 1,000 levels"};
    if (wants_key()) throw Refusal{line, kNoScalarKey};
    if (!properties.anchor.empty()) anchors_[properties.anchor] = kStillOpen;
    const bool tagged = keeps(YamlTag(properties.tag), line);
    open_.push_back({mapping, tagged, line, pending_.size(), properties});
  }

  void end() {
    const Open ended = std::move(open_.back());
    open_.pop_back();
    Members members = Members(pending_).subspan(ended.first);
    if (ended.mapping && check_keys(members)) members = merged(members);
    int item = new_container(ended.mapping ? Kind::kMapping : Kind::kSequence, ended.line, members);
    pending_.resize(ended.first);
    if (ended.tagged) item = tagged(item, YamlTag(ended.properties.tag));
    // An anchor of the same name inside it came later, and so it stays in force.
    const std::string& anchor = ended.properties.anchor;
    add(item, !anchor.empty() && anchors_[anchor] == kStillOpen ? anchor : "");
  }

  void alias(const std::string& name, int line) {
    const auto found = anchors_.find(name);
    if (found == anchors_.end()) {
      throw Refusal{line, "the alias *" + name + " has no anchor before it"};
    }
    if (found->second == kStillOpen) {
      throw Refusal{line, "*" + name + " is inside what it refers to: that is no tree"};
    }
    const Item& item = items_[found->second];
    if (wants_key() && item.kind != Kind::kScalar) throw Refusal{line, kNoScalarKey};
    copied_.nodes += item.size.nodes;
    copied_.bytes += wants_key() && !values_ ? text(found->second).size() : item.size.bytes;
    if (copied_.nodes > std::max(kFreeCopies.nodes, kMaxCopies * written_.nodes) ||
        copied_.bytes > std::max(kFreeCopies.bytes, kMaxCopies * written_.bytes)) {
      throw Refusal{line, "the aliases expand to over 100 times the text, which is the limit"};
    }
    add(found->second, "");
  }

 private:
  using Members = std::span<const int>;  // items; in a mapping, keys and values by turns
  enum class Kind : char { kScalar, kSequence, kMapping };

  struct Size {
    size_t nodes = 0, bytes = 0;  // the bytes are those of the keys, and of values that are wanted
  };

  // An alias is the very item that it refers to.
  struct Item {
    Kind kind;
    bool plain, string;  // of a scalar: it has no quotes; it has the tag `!!str`
    int line;
    size_t first, count;  // its place in `members_`; or for a scalar, `first` is in `texts_`
    Size size;            // with every alias written out
  };

  struct Open {
    bool mapping, tagged;
    int line;
    size_t first;  // its members so far are those from here on in `pending_`
    Properties properties;
  };

  static constexpr size_t kMaxDepth = 1000;                 // libyaml's time grows with its square
  static constexpr Size kFreeCopies{1'000'000, 256 << 20};  // what aliases may add to a file...
  static constexpr size_t kMaxCopies = 100;  // ...and past that, as a multiple of what is written
  static constexpr int kStillOpen = -1;
  static constexpr const char* kNoScalarKey = "a key must be a scalar, not a mapping or a sequence";

  Text text(int scalar) const { return texts_[items_[scalar].first]; }
  bool is_merge(int key) const { return items_[key].plain && text(key) == "<<"; }

  Members members_of(int item) const {
    return Members(members_).subspan(items_[item].first, items_[item].count);
  }

  bool wants_key() const {
    return !open_.empty() && open_.back().mapping &&
           (pending_.size() - open_.back().first) % 2 == 0;
  }

  // Whether the next item's tag becomes a node.
  bool keeps(const YamlTag& tag, int line) {
    if (tag.is_standard()) return false;
    if (tags_ && !wants_key()) return true;
    dropped_tags.add(line, tag.text());
    return false;
  }

  int new_scalar(Text content, int line, bool plain = false, bool string = false) {
    const auto first = static_cast<size_t>(texts_.add(content));
    written_.bytes += content.size();
    items_.push_back({Kind::kScalar, plain, string, line, first, 0, {1, content.size() * values_}});
    return static_cast<int>(items_.size()) - 1;
  }

  int new_container(Kind kind, int line, Members members) {
    Size size{1, 0};
    for (size_t at = 0; at < members.size(); ++at) {
      const bool key = kind == Kind::kMapping && at % 2 == 0;
      size.nodes += items_[members[at]].size.nodes;
      size.bytes += key ? text(members[at]).size() : items_[members[at]].size.bytes;
    }
    items_.push_back({kind, false, false, line, members_.size(), members.size(), size});
    members_.insert(members_.end(), members.begin(), members.end());
    return static_cast<int>(items_.size()) - 1;
  }

  int tagged(int item, const YamlTag& tag) {
    const int line = items_[item].line, pair[] = {new_scalar(tag.key(), line), item};
    return new_container(Kind::kMapping, line, pair);
  }

  void add(int item, const std::string& anchor) {
    ++written_.nodes;
    if (!anchor.empty()) anchors_[anchor] = item;
    if (open_.empty()) {
      finish_document(item);
    } else {
      pending_.push_back(item);
    }
  }

  // Whether this is the key's first time since `round_` was raised.
  bool is_new(int key) {
    const auto id = static_cast<size_t>(keys_.id(text(key)));
    if (id == last_round_.size()) last_round_.push_back(0);
    return std::exchange(last_round_[id], round_) != round_;
  }

  // Notes the keys that a mapping has twice. True if it has a merge key.
  bool check_keys(Members pairs) {
    bool merges = false;
    ++round_;
    for (size_t at = 0; at < pairs.size(); at += 2) {
      if (is_merge(pairs[at])) {
        merges = true;
      } else if (!is_new(pairs[at])) {
        duplicate_keys.add(items_[pairs[at]].line, text(pairs[at]));
      }
    }
    return merges;
  }

  // `{<<: {a: 1, b: 2}, b: 3}` is `{a: 1, b: 3}`: own keys, which `check_keys` has just seen, win,
  // and then the first merged.
  Members merged(Members pairs) {
    merged_.clear();
    for (size_t at = 0; at < pairs.size(); at += 2) {
      const int key = pairs[at], value = pairs[at + 1];
      if (!is_merge(key)) {
        merged_.insert(merged_.end(), {key, value});
        continue;
      }
      const bool several = items_[value].kind == Kind::kSequence;
      for (const int other : several ? members_of(value) : Members(&value, 1)) {
        if (items_[other].kind != Kind::kMapping) {
          throw Refusal{items_[key].line, "<< takes a mapping, or a list of them"};
        }
        const Members more = members_of(other);
        for (size_t k = 0; k < more.size(); k += 2) {
          if (is_new(more[k])) merged_.insert(merged_.end(), {more[k], more[k + 1]});
        }
      }
    }
    return merged_;
  }

  YamlValue value(int scalar) const {
    if (!items_[scalar].plain) return {text(scalar), ValueType::kText};
    const YamlValue resolved = plain_value(text(scalar));
    return {resolved.text, items_[scalar].string ? ValueType::kText : resolved.type};
  }

  void finish_document(int root) {
    if (items_[root].kind != Kind::kScalar) {
      write(root);
    } else if (value(root).text != "null") {
      throw Refusal{items_[root].line, "a document must be a mapping or a sequence"};
    }
    items_.clear();
    members_.clear();
    texts_.clear();
    anchors_.clear();
  }

  // No recursion, since aliases can nest far deeper than the text does.
  void write(int root) {
    struct Frame {
      bool mapping;
      int line;
      Members rest;
    };
    std::vector<Frame> path;
    const auto enter = [&](int item, int line) {
      if (items_[item].kind == Kind::kScalar) {
        const YamlValue scalar = values_ ? value(item) : YamlValue{"", ValueType::kText};
        nested_.scalar(scalar.text, line, scalar.type);
      } else {
        path.push_back({items_[item].kind == Kind::kMapping, line, members_of(item)});
        nested_.start(path.back().mapping, line);
      }
    };
    for (enter(root, items_[root].line); !path.empty();) {
      const auto [mapping, line, rest] = path.back();
      if (rest.empty()) {
        nested_.end(line);
        path.pop_back();
        continue;
      }
      path.back().rest = rest.subspan(mapping ? 2 : 1);
      if (mapping) nested_.key(text(rest[0]));
      enter(rest[mapping ? 1 : 0], items_[rest[0]].line);
    }
  }

  bool values_, tags_;
  Nested nested_;
  Size written_, copied_;

  // The document under way.
  std::vector<Item> items_;
  std::vector<int> members_, pending_, merged_;
  Texts texts_;
  std::vector<Open> open_;
  std::unordered_map<std::string, int> anchors_;

  Names keys_;
  std::vector<size_t> last_round_;  // for each of `keys_`, the last mapping that had it
  size_t round_ = 0;
};

}  // namespace treemine::readers
