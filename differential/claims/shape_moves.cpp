// Moves on whole objects, on keys and on the inputs.
#include <algorithm>

#include <dervish/der/time.h>
#include <dervish/x509/oids.h>

#include "conformance/builder/chain.h"
#include "conformance/mutation/flawless.h"
#include "conformance/mutation/objects.h"
#include "differential/claims/moves.h"

namespace dervish::differential {
namespace {

using conformance::Case;
using path::Role;
using path::Source;
namespace mutation = conformance::mutation;

class Shapes {
 public:
  Shapes(const Editor& editor, std::vector<Move>& moves) : editor_(editor), moves_(moves) {}

  void add_inputs() {
    const path::Options& options = editor_.test_case.options;
    if (options.revocation != path::Revocation::kOff) {
      add("revocation", kObject * 2, [](Case& made) {
        made.options.revocation = path::Revocation::kOff;
        made.crls.clear();
        if (std::exchange(made.ocsp_responses, {}).empty()) return;
        // The CAs needed this bit only to sign responses.
        using namespace x509::key_usage;
        mutation::replace_everywhere(
            made, conformance::build::named_bits(kDigitalSignature | kKeyCertSign | kCrlSign),
            conformance::build::named_bits(kKeyCertSign | kCrlSign));
      });
    }
    if (options.revocation == path::Revocation::kChain)
      add("revocation_of_chain", kInput,
          [](Case& made) { made.options.revocation = path::Revocation::kLeaf; });
    drop_items("names", &path::Options::peer_names);
    drop_items("purposes", &path::Options::purposes);
    drop_items("signature_algorithms", &path::Options::signature_algorithms);
    drop_items("initial_policy_set", &path::Options::initial_policy_set);
    drop_items("initial_permitted_subtrees", &path::Options::initial_permitted_subtrees);
    drop_items("initial_excluded_subtrees", &path::Options::initial_excluded_subtrees);
    reset("initial_explicit_policy", &path::Options::initial_explicit_policy);
    reset("initial_policy_mapping_inhibit", &path::Options::initial_policy_mapping_inhibit);
    reset("initial_any_policy_inhibit", &path::Options::initial_any_policy_inhibit);
    reset("no_deltas", &path::Options::use_deltas);
    reset("ocsp_nonce", &path::Options::ocsp_nonce);
    reset("max_depth", &path::Options::max_chain_depth);
    reset("key_usage", &path::Options::key_usage);
    reset("webpki", &path::Options::profiles);
    if (options.strictness == Strictness::kStrict)
      add("strict", kInput, [](Case& made) { made.options.strictness = Strictness::kVerifier; });
  }

  void add_keys() {
    const auto is_rare = [this](const char* field, std::size_t object, const Buffer& plain) {
      const Place* place = editor_.find(object, field);
      return place != nullptr && place->element != Bytes(plain);
    };
    const conformance::build::Key usual;
    bool has_rare = false;
    const std::size_t first = moves_.size();
    for (std::size_t object = 0; object < editor_.sources.size(); ++object) {
      const Source source = editor_.sources[object];
      const bool is_rare_key =
          is_certificate(source.role) &&
          is_rare("subjectPublicKeyInfo.algorithm", object, usual.public_key_algorithm());
      if (is_rare_key)
        add("subjectPublicKeyInfo", kKey,
            [source](Case& made) { mutation::replace_key(made, source); });
      const bool is_rare_signature =
          is_rare("signature", object, usual.signature_algorithm()) ||
          is_rare("signatureAlgorithm", object, usual.signature_algorithm());
      if (is_rare_signature || !editor_.signer(object))
        add("signature", kKey / 2, [source](Case& made) { mutation::sign_plainly(made, source); });
      if (const Place* algorithm = editor_.find(object, "signatureAlgorithm");
          algorithm != nullptr && is_rare_signature && !editor_.signer(object))
        add("signature", kObject * 8, [algorithm](Case& made) { made = signed_alike(*algorithm); });
      has_rare = has_rare || is_rare_key || is_rare_signature;
    }
    if (!has_rare) return;
    add("subjectPublicKeyInfo", kObject * 4, [](Case& made) { made = mutation::rekey(made); });
    std::rotate(moves_.begin() + static_cast<std::ptrdiff_t>(first), moves_.end() - 1,
                moves_.end());
  }

  void add_objects() {
    for (const auto list : conformance::kObjectLists) {
      const auto size = std::ssize(editor_.test_case.*list);
      for (std::ptrdiff_t count = size / 2; count > 2; count /= 2) {
        for (const std::ptrdiff_t first : {std::ptrdiff_t{0}, size - count}) {
          add("", kObject * static_cast<std::size_t>(count), [=](Case& made) {
            (made.*list).erase((made.*list).begin() + first, (made.*list).begin() + first + count);
          });
        }
      }
    }
    for (std::size_t object = editor_.sources.size(); object-- > 1;) {
      const Source source = editor_.sources[object];
      add("", kObject, [source](Case& made) { mutation::erase_object(made, source); });
      if (source.role == Role::kIntermediate && !editor_.test_case.ocsp_responses.empty()) {
        // A response names its CA by hashes and by a delegate, so it is the CA's issuer that goes.
        add("", kObject * 2, [source](Case& made) {
          made.anchors = {made.object(source)};
          mutation::erase_object(made, source);
          mutation::sign_by_itself(made, {Role::kAnchor, 0});
        });
      } else if (source.role == Role::kIntermediate) {
        moves_.push_back(
            {"", kObject * 2, [&editor = editor_, object] { return bypass(editor, object); }});
      }
      const Place* issuer = editor_.find(object, "issuer");
      const Place* subject = editor_.find(object, "subject");
      if (source.role == Role::kAnchor && issuer != nullptr && subject != nullptr &&
          (issuer->element != subject->element || !editor_.signer(object)))
        add("issuer", kKey, [source](Case& made) { mutation::sign_by_itself(made, source); });
    }
  }

  void add_models() {
    for (const Source source : editor_.sources) {
      // The plainest comes last, so that it is the one that stays.
      for (std::size_t model = mutation::flawless_forms(source.role); model-- > 0;) {
        add("", kObject, [source, model](Case& made) {
          Buffer object = mutation::flawless_object(made, source, model);
          mutation::object_in(made, source) = std::move(object);
        });
      }
    }
  }

  void add_nearby() {
    for (const Role role : {Role::kIntermediate, Role::kAnchor, Role::kCrl, Role::kOcspResponse}) {
      if (role == Role::kOcspResponse && editor_.test_case.ocsp_responses.empty()) continue;
      add("", kInput,
          [role](Case& made) { std::ranges::reverse(mutation::objects_in(made, role)); });
    }
    moves_.push_back({"", kObject, [&editor = editor_] {
                        return under_new_root(editor,
                                              other_authority(editor.test_case, "Other CA", 109));
                      }});
    for (const Source source : editor_.sources) {
      if (is_certificate(source.role))
        add("subjectPublicKeyInfo", kKey, [source](Case& made) { give_own_key(made, source); });
    }
  }

  // The whole case, moved in time so that it is validated at the builder's moment.
  void add_clock() {
    const std::int64_t shift =
        conformance::build::kNow - editor_.test_case.options.time.value_or(0);
    if (shift == 0) return;
    moves_.push_back(
        {"time", kObject, [&editor = editor_, shift] {
           std::vector<Change> changes;
           for (std::size_t object = 0; object < editor.sources.size(); ++object) {
             for (const Place& place : editor.places(object)) {
               if (place.type == ValueType::kTime)
                 changes.push_back({{object, &place}, with_time(place, place.number + shift)});
             }
           }
           Case made = editor.changed(std::move(changes));
           made.options.time = conformance::build::kNow;
           return made;
         }});
  }

 private:
  static constexpr std::size_t kInput = 60;
  static constexpr std::size_t kKey = 200;
  static constexpr std::size_t kObject = 400;

  // Only test keys sign again, so this is a plain chain of those with the same algorithm.
  static Case signed_alike(const Place& algorithm) {
    conformance::build::Chain chain;
    chain.options.strictness = Strictness::kVerifier;
    chain.ca().key = {conformance::build::KeyKind::kRsa2048};
    chain.leaf.claim_algorithm(algorithm.element.copy());
    Case made = chain.to_case();
    mutation::sign_by_names(made);
    return made;
  }

  // What the CA has signed, its own issuer signs.
  static Case bypass(const Editor& editor, std::size_t ca) {
    const Place* issuer = editor.find(ca, "issuer");
    const Place* subject = editor.find(ca, "subject");
    const Place* authority = editor.find(ca, "authorityKeyIdentifier");
    const auto key = mutation::key_of(editor.test_case.object(editor.sources[ca]));
    if (issuer == nullptr || subject == nullptr || !editor.signer(ca)) return editor.test_case;
    std::vector<Change> changes;
    std::vector<Source> issued;
    std::vector<Source> gone{editor.sources[ca]};
    for (std::size_t object = 0; object < editor.sources.size(); ++object) {
      const Place* named = editor.find(object, "issuer");
      if (object == ca || named == nullptr || !editor.signer(object) ||
          editor.signer(object)->key != key)
        continue;
      if (editor.sources[object].role == Role::kCrl) {
        gone.push_back(editor.sources[object]);
        continue;
      }
      issued.push_back(editor.sources[object]);
      changes.push_back({{object, named}, issuer->element.copy()});
      if (const Place* own = editor.find(object, "authorityKeyIdentifier");
          own != nullptr && authority != nullptr)
        changes.push_back({{object, own}, authority->element.copy()});
    }
    Case made = editor.changed(std::move(changes));
    for (const Source source : issued) {
      Buffer& object = mutation::object_in(made, source);
      object = mutation::signed_by(object, *editor.signer(ca));
    }
    for (auto source = gone.rbegin(); source != gone.rend(); ++source)
      mutation::erase_object(made, *source);
    return made;
  }

  // Only the target signs nothing, and so can part from a key that it shares.
  static void give_own_key(Case& made, Source source) {
    if (source.role != Role::kTarget) return mutation::replace_key(made, source);
    const Editor editor(made);
    const conformance::build::Key key{conformance::build::KeyKind::kP256, 108};
    std::vector<Change> changes;
    if (const Place* own = editor.find(0, "subjectPublicKeyInfo"))
      changes.push_back({{0, own}, key.public_key_info()});
    if (const Place* id = editor.find(0, "subjectKeyIdentifier"); id != nullptr)
      changes.push_back({{0, id},
                         conformance::build::sequence(
                             {conformance::build::object_id(oid::kSubjectKeyIdentifier),
                              conformance::build::octet_string(
                                  conformance::build::octet_string(key.identifier()))})});
    made = editor.changed(std::move(changes));
  }

  void add(std::string field, std::size_t size, std::function<void(Case&)> edit) {
    moves_.push_back(move_by(editor_, std::move(field), size, std::move(edit)));
  }

  template <class List>
  void drop_items(const char* field, List path::Options::*list) {
    const std::size_t count = (editor_.test_case.options.*list).size();
    if (count > 1) add(field, kInput * 2, [list](Case& made) { (made.options.*list).clear(); });
    for (std::size_t index = 0; index < count; ++index) {
      add(field, kInput, [list, index](Case& made) {
        (made.options.*list)
            .erase((made.options.*list).begin() + static_cast<std::ptrdiff_t>(index));
      });
    }
  }

  template <class Value>
  void reset(const char* field, Value path::Options::*member) {
    const Value usual = conformance::plain_options().*member;
    if (editor_.test_case.options.*member != usual)
      add(field, kInput, [member, usual](Case& made) { made.options.*member = usual; });
  }

  const Editor& editor_;
  std::vector<Move>& moves_;
};

}  // namespace

Move move_by(const Editor& editor, std::string field, std::size_t size,
             std::function<void(Case&)> edit) {
  return {std::move(field), size, [&editor, change = std::move(edit)] {
            Case made = editor.test_case;
            change(made);
            made.expected = {};
            return made;
          }};
}

conformance::build::Certificate other_authority(const Case& test_case, const std::string& name,
                                                unsigned key) {
  auto root = conformance::build::Certificate::authority(name, key);
  const Place validity{.field = "validity.notAfter"};
  root.not_before =
      with_time(validity, test_case.options.time.value_or(0) - 100 * der::kSecondsPerDay);
  root.not_after =
      with_time(validity, test_case.options.time.value_or(0) + 100 * der::kSecondsPerDay);
  return root;
}

Case under_new_root(const Editor& editor, const conformance::build::Certificate& root) {
  const std::size_t top = editor.test_case.intermediates.size() + 1;
  const Place* issuer = editor.test_case.anchors.size() == 1 ? editor.find(top, "issuer") : nullptr;
  if (issuer == nullptr) return editor.test_case;
  std::vector<Change> changes{{{top, issuer}, root.subject}};
  if (const Place* key_id = editor.find(top, "authorityKeyIdentifier.keyIdentifier"))
    changes.push_back({{top, key_id}, with_content(*key_id, root.key.identifier())});
  Case made = editor.changed(std::move(changes));
  made.intermediates.push_back(
      mutation::signed_by(std::exchange(made.anchors.front(), root.encode(root)), {root.key}));
  return made;
}

void add_nearby_shapes(const Editor& editor, std::vector<Move>& moves) {
  Shapes(editor, moves).add_nearby();
}

void add_shape_moves(const Editor& editor, std::vector<Move>& moves) {
  Shapes shapes(editor, moves);
  shapes.add_inputs();
  shapes.add_keys();
  shapes.add_objects();
  shapes.add_clock();
  shapes.add_models();
}

}  // namespace dervish::differential
