#pragma once

// Ways to change a case by one step. They know DER and signing, and no feature.

#include <functional>
#include <string>
#include <vector>

#include "conformance/builder/chain.h"
#include "differential/claims/editor.h"
#include "differential/claims/look.h"

namespace dervish::differential {

struct Move {
  std::string field;     // Where it is made; empty for a move on whole objects.
  std::size_t size = 0;  // Roughly, how many octets it changes.
  std::function<conformance::Case()> make;
};

// A move that changes a copy of the editor's case.
Move move_by(const Editor& editor, std::string field, std::size_t size,
             std::function<void(conformance::Case&)> edit);

// Which fields moves are wanted on. An empty one stands for whole objects.
using FieldFilter = std::function<bool(std::string_view field)>;

inline bool any_field(std::string_view /*field*/) { return true; }

// Each brings the case nearer to the builder's plain chain, the boldest first. A library may well
// need what that chain has, so none takes that away. They are valid as long as the editor is.
std::vector<Move> moves_to_plain(const Editor& editor, bool shrinks_values,
                                 const FieldFilter& wanted = any_field);

// Other small changes, for when none of those will do as a control.
std::vector<Move> moves_aside(const Editor& editor, const FieldFilter& wanted = any_field);

// Each may take the finding away. The gentlest come first.
std::vector<Move> moves_to_mend(const Editor& editor, const path::PathFinding& finding);

// What Look::twin() keeps.
SharedLook find_valid_twin(const Look& look);

// For moves.cpp: the moves on whole objects and on the inputs, and those on one value.
void add_shape_moves(const Editor& editor, std::vector<Move>& moves);
void add_nearby_shapes(const Editor& editor, std::vector<Move>& moves);
void add_value_moves(const Editor& editor, Spot spot, const Place* plain, bool shrinks,
                     std::vector<Move>& moves);
void add_nearby_values(const Editor& editor, Spot spot, std::vector<Move>& moves);

// A root that is valid at the case's time, with the test key of this number.
conformance::build::Certificate other_authority(const conformance::Case& test_case,
                                                const std::string& name, unsigned key);
// The case with its one anchor as an intermediate below this root; as it is, if it has several.
conformance::Case under_new_root(const Editor& editor, const conformance::build::Certificate& root);

// The place's element with another moment in it, of the type that it and the year call for.
Buffer with_time(const Place& place, std::int64_t seconds);

}  // namespace dervish::differential
