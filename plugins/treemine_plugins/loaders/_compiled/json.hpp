// JSON and JSON Lines: slices of the text, parsed by yyjson, as nodes.
#pragma once

// Only the reader is needed, and no number is ever converted.
#define YYJSON_DISABLE_WRITER 1
#define YYJSON_DISABLE_UTILS 1
#define YYJSON_DISABLE_FAST_FP_CONV 1
#define yyjson_api [[maybe_unused]] static
#include <yyjson.h>

#include <memory>
#include <new>
#include <stdexcept>

#include "json_slicer.hpp"
#include "nested.hpp"

namespace treemine::readers {

// Reads any number of JSON values, one after another. It holds one slice of the text at a time.
class JsonReader {
 public:
  JsonReader(Nodes& nodes, std::string root, bool split, size_t slice_size)
      : values_(nodes.wants_values()),
        nested_(nodes, std::move(root), split),
        slicer_(nodes.max_depth(), slice_size) {
    if (!memory_) throw std::bad_alloc();
  }

  // The text may be cut anywhere.
  void feed(Text more, bool last) {
    slicer_.append(more, last);
    while (JsonSlicer::Slice* slice = slicer_.next()) read(*slice);
    if (const int start = slicer_.open_comment(); last && start) {
      throw Refusal{start, "the file ends inside a string or comment"};
    }
  }

  int line() const { return slicer_.line(); }
  size_t held() const { return slicer_.held(); }
  bool in_string() const { return slicer_.in_string(); }

 private:
  void read(JsonSlicer::Slice& slice) {
    constexpr auto flags =
        YYJSON_READ_INSITU | YYJSON_READ_NUMBER_AS_RAW | YYJSON_READ_ALLOW_INF_AND_NAN;
    const size_t size = slice.document.size();
    slice.document.append(YYJSON_PADDING_SIZE, '\0');
    yyjson_read_err error;
    const std::unique_ptr<yyjson_doc, void (*)(yyjson_doc*)> document(
        yyjson_read_opts(slice.document.data(), size, flags, memory_.get(), &error),
        yyjson_doc_free);
    if (!document) throw refusal(error);

    // yyjson keeps a document's keys and values in one array, in the order of the text.
    yyjson_val* const values = yyjson_doc_get_root(document.get());
    size_t next = slice.resumed;
    for (const JsonSlicer::Token token : slice.tokens) {
      if (token.closes) {
        nested_.end(token.line);
      } else if (next < yyjson_doc_get_val_count(document.get())) {
        take(values + next++, token.line);
      } else {
        throw std::logic_error("the slicer saw more keys and values than the parser");
      }
    }
  }

  void take(yyjson_val* value, int line) {
    if (yyjson_is_ctn(value)) {
      nested_.start(yyjson_is_obj(value), line);
    } else if (nested_.wants_key()) {
      nested_.key(text(value));
    } else {
      nested_.scalar(values_ ? text(value) : "", line, type(value));
    }
  }

  static ValueType type(yyjson_val* value) {
    if (yyjson_is_str(value)) return ValueType::kText;
    if (yyjson_is_raw(value)) return ValueType::kNumber;
    return yyjson_is_null(value) ? ValueType::kNull : ValueType::kBoolean;
  }

  Text text(yyjson_val* value) {
    const size_t size = yyjson_get_len(value);
    if (yyjson_is_str(value)) return {yyjson_get_str(value), size};
    if (yyjson_is_raw(value)) return number_text({yyjson_get_raw(value), size}, number_);
    return yyjson_is_null(value) ? "null" : yyjson_is_true(value) ? "true" : "false";
  }

  Refusal refusal(const yyjson_read_err& error) const {
    if (error.code == YYJSON_READ_ERROR_MEMORY_ALLOCATION) throw std::bad_alloc();
    const int start = slicer_.value_line(), at = slicer_.line_at(error.pos);
    if (error.code == YYJSON_READ_ERROR_UNEXPECTED_END && slicer_.exhausted()) {
      return {start, "what starts here is never closed: is it cut short?"};
    }
    const std::string since = " (in what starts on line " + std::to_string(start) + ")";
    return {at, std::string("not valid JSON: ") + error.msg + (start < at ? since : "")};
  }

  bool values_;
  Nested nested_;
  JsonSlicer slicer_;
  std::unique_ptr<yyjson_alc, void (*)(yyjson_alc*)> memory_{yyjson_alc_dyn_new(),
                                                             yyjson_alc_dyn_free};
  std::string number_;
};

}  // namespace treemine::readers
