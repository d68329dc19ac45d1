// JSON's rules for trees: the compiled counterpart of `Nested`.
#pragma once

#include <charconv>

#include "nodes.hpp"

namespace treemine::readers {

// A key is a node. An array repeats its key, once for each member. A scalar is a value.
class Nested {
 public:
  // With `split`, each member of a top-level array is a tree; without, the array is one.
  Nested(Nodes& nodes, std::string root, bool split)
      : nodes_(nodes), root_(std::move(root)), split_(split) {}

  bool wants_key() const { return !stack_.empty() && stack_.back().object && !keyed_; }

  void key(Text name) {
    label_ = nodes_.label(name);
    keyed_ = true;
  }

  void start(bool object, int line) {
    const bool node = object || !(keyed_ || (split_ && stack_.empty()));
    stack_.push_back({label_, keyed_, object, node, nodes_.size()});
    if (node) {
      nodes_.open(label(), line);
      label_ = kItem;
    }
    keyed_ = false;
  }

  void end(int line) {
    const Container ended = stack_.back();
    stack_.pop_back();
    label_ = ended.label;
    keyed_ = false;
    if (ended.node) {
      nodes_.close();
    } else if (ended.keyed && ended.before == nodes_.size()) {
      nodes_.leaf(label_, line);  // an empty array still shows its key
    }
  }

  void scalar(Text text, int line, ValueType type) {
    if (stack_.empty()) throw Refusal{line, "a record must be an object or an array"};
    nodes_.open(label(), line);
    nodes_.value(text, line, type);
    nodes_.close();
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
    return label_ >= 0 ? label_ : nodes_.label(label_ == kRoot ? Text(root_) : "item");
  }

  Nodes& nodes_;
  std::string root_;
  bool split_;
  int label_ = kRoot;   // of the next node
  bool keyed_ = false;  // that label is a key which has just been read
  std::vector<Container> stack_;
};

// A JSON number as Python's `Decimal` prints it, so that 1e3, 1E3 and 1e+03 are one value: 1E+3.
// Digits are never dropped: 1.50 stays. The result may lie in `out`.
inline Text number_text(Text number, std::string& out) {
  if (number == "-0") return "0";
  const size_t sign = number.starts_with('-');
  const size_t e = std::min({number.find('e'), number.find('E'), number.size()});
  if (!is_digit(number[sign])) return number;  // NaN or Infinity
  if (e == number.size() && !number.substr(sign).starts_with("0.000000")) return number;

  Text power = number.substr(std::min(e + 1, number.size()));
  if (power.starts_with('+')) power.remove_prefix(1);
  int32_t exponent = 0;
  const auto parsed = std::from_chars(power.data(), power.data() + power.size(), exponent);
  if (parsed.ec == std::errc::result_out_of_range) return number;

  out = number.substr(sign, e - sign);
  int64_t scale = exponent;  // the number is the digits in `out`, times ten to this
  if (const size_t point = out.find('.'); point != Text::npos) {
    scale -= static_cast<int64_t>(out.erase(point, 1).size() - point);
  }
  out.erase(0, std::min(out.find_first_not_of('0'), out.size() - 1));
  const int64_t whole = static_cast<int64_t>(out.size()) + scale;  // digits before the point
  if (scale > 0 || whole < -5) {
    if (out.size() > 1) out.insert(1, 1, '.');
    out.append(whole > 0 ? "E+" : "E").append(std::to_string(whole - 1));
  } else if (whole <= 0) {
    out.insert(0, 2 - whole, '0')[1] = '.';
  } else if (scale) {
    out.insert(whole, 1, '.');
  }
  return out.insert(0, sign, '-');
}

}  // namespace treemine::readers
