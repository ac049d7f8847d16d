#include "support/json.h"

#include <algorithm>
#include <utility>
#include <vector>

#include <fmt/format.h>

namespace dervish::support {
namespace {

// Of the string that opens at `quote`.
std::size_t closing_quote(std::string_view text, std::size_t quote) {
  while ((quote = text.find('"', quote + 1)) != std::string_view::npos) {
    const std::size_t backslashes = quote - 1 - text.find_last_not_of('\\', quote - 1);
    if (backslashes % 2 == 0) return quote;
  }
  return text.size();
}

// Commas and brackets are counted first, so that too many values take no memory to refuse.
bool has_too_many_values(std::string_view text) {
  if (text.size() <= kMostJsonValues) return false;
  std::size_t values = 0;
  for (std::size_t at = 0; at < text.size() && values <= kMostJsonValues; ++at) {
    if (text[at] == ',' || text[at] == '[' || text[at] == '{') ++values;
    if (text[at] == '"') at = closing_quote(text, at);
  }
  return values > kMostJsonValues;
}

// The library's own builder takes quadratic time over many keys, and over a list that is streamed.
class Builder : public nlohmann::json_sax<Json> {
 public:
  explicit Builder(const JsonItems& streamed) : streamed_(streamed) {}

  bool null() override { return add(nullptr); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override { return add(value); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return add(value); }
  bool string(string_t& value) override { return add(value); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(false); }
  bool start_array(std::size_t /*size*/) override {
    return open(streamed_.take && open_.size() == 1 && !open_[0].keys.empty() &&
                open_[0].keys.back() == streamed_.key);
  }

  bool key(string_t& name) override {
    open_.back().keys.push_back(name);
    return open_.back().keys.size() <= kMostJsonKeys ||
           refuse(fmt::format("an object is past the limit of {} keys", kMostJsonKeys));
  }

  bool end_array() override { return add(close().values); }

  bool end_object() override {
    Container done = close();
    std::vector<std::string_view> sorted(done.keys.begin(), done.keys.end());
    std::ranges::sort(sorted);
    if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end())
      return refuse(fmt::format("an object has the key \"{:.40}\" twice", *twice));
    Json::object_t members;
    members.reserve(done.keys.size());
    for (std::size_t index = 0; index < done.keys.size(); ++index)
      members.emplace_back(std::move(done.keys[index]), std::move(done.values[index]));
    return add(std::move(members));
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    return refuse("not JSON: " + describe(error));
  }

  Json whole;
  std::string fault;

 private:
  struct Container {
    bool is_streamed = false;
    std::vector<std::string> keys;
    Json::array_t values;
  };

  bool open(bool is_streamed) {
    open_.push_back({is_streamed});
    return open_.size() <= kDeepestJson ||
           refuse(fmt::format("nested past the limit of {} levels", kDeepestJson));
  }

  Container close() {
    Container done = std::move(open_.back());
    open_.pop_back();
    return done;
  }

  bool add(Json value) {
    if (open_.empty()) {
      whole = std::move(value);
    } else if (open_.back().is_streamed) {
      streamed_.take(value);
    } else {
      open_.back().values.push_back(std::move(value));
    }
    return true;
  }

  bool refuse(std::string why) {
    fault = std::move(why);
    return false;
  }

  const JsonItems& streamed_;
  std::vector<Container> open_;
};

}  // namespace

Fallible<Json> parse_json(std::string_view text, const JsonItems& streamed) {
  if (has_too_many_values(text))
    return failure(fmt::format("past the limit of {} JSON values", kMostJsonValues));
  Builder builder(streamed);
  if (!Json::sax_parse(text, &builder)) return failure(std::move(builder.fault));
  return std::move(builder.whole);
}

}  // namespace dervish::support
