#pragma once

// Where experiments on one library are made.

#include <atomic>
#include <chrono>
#include <unordered_map>

#include "differential/diagnosis/survey.h"

namespace dervish::differential {

// The time that a library may spend on experiments. All threads draw on one.
class Budget {
 public:
  explicit Budget(std::chrono::nanoseconds allowed) : left_(allowed.count()) {}

  void add(std::chrono::nanoseconds time) { left_ += time.count(); }
  void take(std::chrono::nanoseconds time) { left_ -= time.count(); }
  [[nodiscard]] bool spent() const { return left_ <= 0; }

 private:
  std::atomic<std::int64_t> left_;
};

struct Reply {
  Fitted sent;
  Verdict verdict;
};

// For one thread. Its arguments have to outlive it.
class Lab {
 public:
  Lab(Peer& peer, const Survey& known, Budget& budget)
      : survey(known), peer_(peer), budget_(budget) {}

  // Fits the case and asks for the verdict. Experiments on many cases end in the same few plain
  // ones, so recent answers are kept.
  Reply ask(const SharedLook& look);
  void forget() { recent_.clear(); }
  // Whoever asks this leaves an experiment out if it is true, so that is counted.
  [[nodiscard]] bool spent() {
    left_out += budget_.spent() ? 1 : 0;
    return left_out != 0;
  }

  const Survey& survey;
  // Experiments that were not made, since the caller last set this to 0.
  std::size_t left_out = 0;
  // Where two builds are compared, a case shows nothing if that one is wrong on it too.
  Lab* other_build = nullptr;
  // Whether it accepts garbage in an extension, by the identifier and the role of the object.
  std::map<std::pair<Buffer, path::Role>, bool> unread;

 private:
  Peer& peer_;
  Budget& budget_;
  std::unordered_map<std::size_t, Verdict> recent_;
};

}  // namespace dervish::differential
