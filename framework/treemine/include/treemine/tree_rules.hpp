// The rules by which JSON and XML become trees, for the compiled readers and for Python alike.
//
// They write to a `Sink`, which has
//   label(name) -> int   the number of a name, asked only for the node that comes next;
//   open(label, line), close(), leaf(label, line);
//   value(value, line, ...)   a value of the open node, in whatever form the caller has it;
//   size()   the number of nodes so far;
//   refuse(line, cause)   which throws.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace treemine::rules {

// JSON: a key is a node, an array repeats its key once for each member, and a scalar is a value.
// So {"a": [1, [2]], "b": []} is record(a(1), a(item(2)), b).
template <class Sink>
class Nested {
 public:
  // With `split`, each member of a top-level array is a tree; without, the array is one.
  Nested(Sink& sink, std::string root, bool split)
      : sink_(sink), root_(std::move(root)), split_(split) {}

  size_t depth() const { return stack_.size(); }
  bool wants_key() const { return !stack_.empty() && stack_.back().object && !keyed_; }

  void key(std::string_view name) {
    label_ = sink_.label(name);
    keyed_ = true;
  }

  void start(bool object, int line) {
    const bool node = object || !(keyed_ || (split_ && stack_.empty()));
    stack_.push_back({label_, keyed_, object, node, sink_.size()});
    if (node) {
      sink_.open(label(), line);
      label_ = kItem;
    }
    keyed_ = false;
  }

  // Something must be open.
  void end(int line) {
    const Container ended = stack_.back();
    stack_.pop_back();
    label_ = ended.label;
    keyed_ = false;
    if (ended.node) {
      sink_.close();
    } else if (ended.keyed && ended.before == sink_.size()) {
      sink_.leaf(label_, line);  // an empty array still shows its key
    }
  }

  template <class Value, class Type>
  void scalar(const Value& value, int line, const Type& type) {
    if (stack_.empty()) sink_.refuse(line, "a record must be an object or an array");
    sink_.open(label(), line);
    sink_.value(value, line, type);
    sink_.close();
    keyed_ = false;
  }

 private:
  static constexpr int kRoot = -1, kItem = -2;  // become labels only when a node needs them

  // An open object or array, with `label_`, `keyed_` and the number of nodes as they were before.
  struct Container {
    int label;
    bool keyed, object;
    bool node;  // it is a node itself
    size_t before;
  };

  int label() {
    return label_ >= 0 ? label_ : sink_.label(label_ == kRoot ? std::string_view(root_) : "item");
  }

  Sink& sink_;
  std::string root_;
  bool split_;
  int label_ = kRoot;   // of the next node
  bool keyed_ = false;  // that label is a key which has just been read
  std::vector<Container> stack_;
};

// XML: an element is a node and an attribute is a child `@name`. Names lose their prefix, and
// namespace declarations are left out. So <x:a xmlns:x="u" x:k="1"/> is a(@k(1)).
template <class Sink>
class Elements {
 public:
  explicit Elements(Sink& sink) : sink_(sink) {}

  void open(std::string_view name, int line) { sink_.open(sink_.label(local(name)), line); }

  template <class Value>
  void attribute(std::string_view name, const Value& value, int line) {
    if (name == "xmlns" || name.starts_with("xmlns:")) return;
    sink_.open(sink_.label(scratch_.assign(1, '@').append(local(name))), line);
    sink_.value(value, line);
    sink_.close();
  }

 private:
  static std::string_view local(std::string_view name) {
    const std::string_view part = name.substr(name.rfind(':') + 1);
    return part.empty() ? name : part;
  }

  Sink& sink_;
  std::string scratch_;
};

}  // namespace treemine::rules
