// What the readers of JSON and YAML share: JSON's rules for trees, and its numbers.
#pragma once

#include <charconv>

#include "nodes.hpp"
#include "treemine/tree_rules.hpp"

namespace treemine::readers {

using Nested = rules::Nested<Nodes>;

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
