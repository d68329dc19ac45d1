// One pass over a page's tags before Lexbor parses it, which keeps no positions and has no limits.
#pragma once

#include "html_nesting.hpp"

namespace treemine::readers {

// Lists the start tags with their lines, and makes a copy of the page in which the first on each
// line is marked: it has its number in that list as one more attribute. A formatting element is
// never marked, since the parser reopens those or not by whether their attributes differ.
class HtmlTags {
 public:
  static constexpr Text kMark = "treemine-tag";

  std::string marked;
  std::vector<int> lines;  // of each start tag
  Tally self_closed;       // tags such as <div/>, which XML closes and HTML does not

  explicit HtmlTags(Text page) : page_(page) {
    while (at_ < page_.size()) {
      const size_t text = std::exchange(at_, page_.find('<', at_));
      if (!trim(page_.substr(text, at_ - text)).empty()) nesting_.text(line());
      if (at_ == Text::npos) break;
      const Text rest = page_.substr(++at_);
      if (rest.starts_with("!--")) {
        skip_comment();
      } else if (rest.starts_with("![CDATA[") && nesting_.in_foreign()) {
        skip_past("]]>");
      } else if (!rest.empty() && is_letter(rest[0])) {
        start_tag();
      } else if (rest.size() > 1 && rest[0] == '/' && is_letter(rest[1])) {
        ++at_;
        nesting_.end(read_name(), line());
        skip_attributes();
      } else if (!rest.empty() && is_one_of(rest[0], "!?/")) {
        skip_past(">");
      }
    }
    marked.append(page_.substr(copied_));
  }

  bool is_named(size_t tag, Text name) const {
    return tag < name_ids_.size() && names_.texts()[name_ids_[tag]] == name;
  }

  // A text of the marked page as it was, in case what looked like a tag was none. It may lie in
  // `scratch`.
  static Text without_marks(Text text, std::string& scratch) {
    static const std::string start = std::string(" ").append(kMark).append("=");
    scratch.clear();
    for (size_t at; (at = text.find(start)) != Text::npos;) {
      scratch.append(text.substr(0, at));
      text.remove_prefix(at + start.size());
      text.remove_prefix(std::min(digits(text) + 1, text.size()));
    }
    return scratch.empty() ? text : Text(scratch.append(text));
  }

 private:
  static constexpr size_t kMaxAttributes = 10'000;  // the parser's time grows with their square
  static constexpr size_t kMaxNodes = 4'000'000;    // each takes the parser some 400 bytes
  static constexpr Text kBlanks = " \t\n\f\r", kNameEnds = " \t\n\f\r/>";

  struct Attributes {
    size_t count = 0;
    bool self_closing = false;
  };

  int line() {
    const size_t until = std::min(at_, page_.size());
    line_ += count_line_ends(page_.substr(counted_, until - counted_));
    counted_ = until;
    return line_;
  }

  void start_tag() {
    line();
    const Text name = read_name();
    const size_t name_end = at_;
    const auto [count, self_closing] = skip_attributes();
    const bool merges = name == "html" || name == "body";  // with any earlier tag of that name
    if ((merges ? merged_attributes_ += count : count) > kMaxAttributes) {
      throw Refusal{line_, "a tag is past the limit of 10,000 attributes"};
    }
    if ((nodes_ += 1 + count) > kMaxNodes) {
      throw Refusal{line_, "the page is past the limit of 4,000,000 tags and attributes"};
    }
    const HtmlRole role = nesting_.role(name);
    if (!role.formatting && std::exchange(marked_line_, line_) != line_) {
      marked.append(page_.substr(copied_, name_end - copied_)).append(" ").append(kMark);
      marked.append("=").append(std::to_string(lines.size())).append(" ");
      copied_ = name_end;
    }
    lines.push_back(line_);
    name_ids_.push_back(names_.id(name));
    if (self_closing && (role.foreign || nesting_.in_foreign())) return;
    if (self_closing && !role.empty) self_closed.add(line_);
    nesting_.start(name, page_.substr(name_end, at_ - name_end), count, line_);
    if (role.raw_text) skip_raw_text(name);
  }

  // In lower case. It holds until the next one is read.
  Text read_name() {
    const size_t start = at_;
    skip_to(kNameEnds);
    name_ = page_.substr(start, at_ - start);
    for (char& c : name_) c = lower(c);
    return name_;
  }

  // From the end of a tag's name to just past its '>'.
  Attributes skip_attributes() {
    Attributes found;
    for (skip_all(kBlanks); at_ < page_.size(); skip_all(kBlanks)) {
      const char c = page_[at_++];
      if (c == '>') break;
      found.self_closing = c == '/' && page_.substr(at_).starts_with('>');
      if (c == '/') continue;
      ++found.count;
      skip_to(" \t\n\f\r/>=");
      skip_all(kBlanks);
      if (!page_.substr(at_).starts_with('=')) continue;
      ++at_;
      skip_all(kBlanks);
      if (at_ < page_.size() && is_one_of(page_[at_], "\"'")) {
        skip_past(page_.substr(at_++, 1));
      } else {
        skip_to(" \t\n\f\r>");
      }
    }
    return found;
  }

  // `<!-->` is a whole comment, and `--!>` ends one too.
  void skip_comment() {
    const size_t start = at_++;
    for (; (at_ = page_.find("--", at_)) != Text::npos; ++at_) {
      const Text rest = page_.substr(at_ + 2);
      if (rest.starts_with('>') || (rest.starts_with("!>") && at_ > start + 2))
        return skip_past(">");
    }
    at_ = page_.size();
  }

  // To the end tag. In a script, `<!-- <script>` hides the next `</script>`.
  void skip_raw_text(Text name) {
    enum { kPlain, kComment, kHidden } state = kPlain;
    for (; name != "plaintext" && (at_ = page_.find_first_of("<>", at_)) != Text::npos; ++at_) {
      const Text rest = page_.substr(at_);
      if (rest[0] == '>') {
        if (page_.substr(0, at_).ends_with("--")) state = kPlain;
      } else if (rest.starts_with("</") && starts_with_name(rest.substr(2), name)) {
        if (state != kHidden) return;
        state = kComment;
      } else if (state == kPlain && name == "script" && rest.starts_with("<!--")) {
        state = kComment;
      } else if (state == kComment && starts_with_name(rest.substr(1), name)) {
        state = kHidden;
      }
    }
    at_ = page_.size();
  }

  static char lower(char c) { return is_letter(c) ? static_cast<char>(c | 32) : c; }

  static bool starts_with_name(Text text, Text name) {
    const auto same = [](char wanted, char c) { return lower(c) == wanted; };
    return text.size() > name.size() && std::equal(name.begin(), name.end(), text.begin(), same) &&
           kNameEnds.find(text[name.size()]) != Text::npos;
  }

  void skip_to(Text any) { at_ = std::min(page_.find_first_of(any, at_), page_.size()); }
  void skip_all(Text any) { at_ = std::min(page_.find_first_not_of(any, at_), page_.size()); }

  void skip_past(Text end) {
    const size_t found = page_.find(end, at_);
    at_ = found == Text::npos ? page_.size() : found + end.size();
  }

  Text page_;
  Names names_;
  std::vector<int> name_ids_;  // of each start tag
  HtmlNesting nesting_;
  std::string name_;
  size_t at_ = 0;
  size_t copied_ = 0;   // the page is in `marked` up to here
  size_t counted_ = 0;  // this place is on `line_`
  int line_ = 1, marked_line_ = 0;
  size_t nodes_ = 0, merged_attributes_ = 0;
};

}  // namespace treemine::readers
