// What YAML's plain scalars and tags mean.
#pragma once

#include "nodes.hpp"

namespace treemine::readers {

struct YamlValue {
  Text text;
  ValueType type;
};

// Whether it is a decimal number, such as `7`, `-.5` or `1e+3`.
inline bool is_decimal(Text text) {
  const auto skip_sign = [&] { text.remove_prefix(!text.empty() && is_one_of(text[0], "+-")); };
  const auto skip_digits = [&] {
    const size_t count = digits(text);
    text.remove_prefix(count);
    return count;
  };
  skip_sign();
  size_t count = skip_digits();
  text.remove_prefix(text.starts_with('.'));
  count += skip_digits();
  if (!count || text.empty()) return count;
  if (!is_one_of(text[0], "eE")) return false;
  text.remove_prefix(1);
  skip_sign();
  return is_whole_number(text);
}

// A scalar without quotes stays as it is written, but for the spellings of JSON's three words.
inline YamlValue plain_value(Text text) {
  if (is_among(text, {"", "~", "null", "Null", "NULL"})) return {"null", ValueType::kNull};
  if (is_among(text, {"true", "True", "TRUE"})) return {"true", ValueType::kBoolean};
  if (is_among(text, {"false", "False", "FALSE"})) return {"false", ValueType::kBoolean};
  return {text, is_decimal(text) ? ValueType::kNumber : ValueType::kText};
}

// A tag, as it is written or as a parser has resolved it. It may be absent.
class YamlTag {
 public:
  explicit YamlTag(Text text) : text_(text), name_(text) {
    constexpr Text kStandard = "tag:yaml.org,2002:";
    name_.remove_prefix(std::min(name_.find_first_not_of("!<"), name_.size()));
    name_.remove_suffix(name_.ends_with('>'));
    in_standard_ = text.starts_with("!!") || name_.starts_with(kStandard);
    if (name_.starts_with(kStandard)) name_.remove_prefix(kStandard.size());
  }

  Text text() const { return text_; }
  bool is_string() const { return in_standard_ && name_ == "str"; }

  // Whether it says no more than the type of its node.
  bool is_standard() const {
    return name_.empty() ||
           (in_standard_ && is_among(name_, {"str", "int", "float", "bool", "null", "map", "seq",
                                             "set", "omap", "pairs", "binary", "timestamp"}));
  }

  // The key that stands for it in JSON. CloudFormation defines `!Sub` as short for `Fn::Sub`.
  std::string key() const {
    const bool function =
        is_among(name_, {"And", "Base64", "Cidr", "Equals", "FindInMap", "ForEach", "GetAZs",
                         "GetAtt", "If", "ImportValue", "Join", "Length", "Not", "Or", "Select",
                         "Split", "Sub", "ToJsonString", "Transform"}) ||
        is_among(name_, {"Contains", "EachMemberEquals", "EachMemberIn", "RefAll", "ValueOf",
                         "ValueOfAll"});  // those of its rules
    return std::string(function ? "Fn::" : "").append(name_);
  }

  // `!GetAtt a.b` is short for `!GetAtt [a, b]`.
  bool takes_dotted_pair() const { return name_ == "GetAtt"; }

 private:
  Text text_, name_;
  bool in_standard_;
};

}  // namespace treemine::readers
