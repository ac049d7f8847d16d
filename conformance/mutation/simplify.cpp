#include "conformance/mutation/simplify.h"

#include <algorithm>
#include <memory>
#include <set>

#include <dervish/rules/lint.h>
#include <dervish/x509/certificate.h>
#include <dervish/x509/oids.h>
#include <fmt/format.h>

#include "conformance/builder/names.h"
#include "conformance/der_tree/tags.h"
#include "conformance/der_tree/tree.h"
#include "conformance/mutation/flawless.h"
#include "conformance/mutation/objects.h"
#include "conformance/mutation/signing.h"

namespace dervish::conformance::mutation {
namespace {

using path::Options;
using path::Role;
using path::Source;
using Index = DerTree::Index;
using Reach = Simplification::Reach;

std::string name_of(Source source) {
  if (source.role == Role::kTarget) return "the target";
  return fmt::format("{} {}", to_string(source.role), source.index + 1);
}

// An edited root is not signed yet, and must not be taken for a certificate from another issuer.
class Credulous : public crypto::Verifier {
  struct AnyKey : crypto::Key {
    [[nodiscard]] bool verify(const crypto::Signature& /*signature*/,
                              Bytes /*message*/) const override {
      return true;
    }
  };

 public:
  [[nodiscard]] std::unique_ptr<crypto::Key> load(const crypto::PublicKey& /*key*/) const override {
    return std::make_unique<AnyKey>();
  }
};

std::set<Rule> faults_in(Bytes object, Source source) {
  Diagnostics log;
  find_faults(object, object_type(source.role), {}, Credulous(), log);
  std::set<Rule> rules;
  for (const Fault& fault : log.faults()) {
    if (info(fault.rule).kind != Kind::kAdvice) rules.insert(fault.rule);
  }
  return rules;
}

// One object of the case, as all the steps on it share it.
struct Subject {
  std::shared_ptr<const Case> scenario;
  Source source;
  DerTree tree;
  DerTree model;
  std::set<Rule> faults;

  [[nodiscard]] bool is_no_worse(const Buffer& edited) const {
    return edited != tree.bytes() && std::ranges::includes(faults, faults_in(edited, source));
  }

  [[nodiscard]] std::string field(Index index) const {
    std::string path;
    x509::for_each_field(tree.bytes(), object_type(source.role), [&](const x509::Field& each) {
      if (each.offset == tree[index].offset && path.empty()) path = each.path;
    });
    if (path.empty()) path = fmt::format("the element at offset {}", tree[index].offset);
    return fmt::format("{} of {}", path, name_of(source));
  }
};

// The extensions of a signed part are in its last field, under a tag and a SEQUENCE.
std::vector<Index> extensions_of(const DerTree& tree) {
  const std::vector<Index> fields = tree.children(kTbs);
  const bool tagged = fields.size() > 1 && (tree[fields.back()].tag & tags::kContext) != 0;
  if (!tagged || tree.children(fields.back()).size() != 1) return {};
  std::vector<Index> all = tree.children(fields.back() + 1);
  std::erase_if(all, [&tree](Index index) { return tree.children(index).size() < 2; });
  return all;
}

// A field of the signed part that is a list of SETs, or an empty list.
bool is_name(const DerTree& tree, Index index) {
  const bool empty = tree[index].end == index + 1;
  return tree[index].parent == kTbs && tree[index].tag == tags::kSequence &&
         (empty || tree[index + 1].tag == tags::kSet);
}

// Has the intermediate's own issuer issue what it did. Their CRLs would then be rivals, so one
// goes.
std::optional<Case> bypass(const Case& scenario, Source middle, bool keep_its_crls) {
  Diagnostics ignored;
  const x509::Certificate removed = x509::decode_certificate(scenario.object(middle), ignored);
  const std::optional<Signer> above = signer_of(scenario, middle);
  const std::optional<build::Key> own = key_of(scenario.object(middle));
  if (!removed.intact || !above || !own) return std::nullopt;
  const auto& old_id = removed.subject_key_identifier;
  const auto& new_id = removed.authority_key_identifier;
  Case made = scenario;
  std::vector<Source> sources = scenario.sources();
  std::reverse(sources.begin(), sources.end());
  for (const Source source : sources) {
    const std::optional<Signer> signer = signer_of(scenario, source);
    if (!signer) continue;
    if (source == middle ||
        (source.role == Role::kCrl && signer->key == (keep_its_crls ? above->key : *own))) {
      erase_object(made, source);
    } else if (signer->key == *own) {
      DerTree tree(scenario.object(source));
      for (Index index = tree.size() - 1; index > kTbs; --index) {
        if (tree.whole(index) == removed.subject.whole()) {
          tree.replace(index, removed.issuer.whole());
        } else if (old_id && new_id && tree.content(index) == old_id->content()) {
          tree.set_content(index, new_id->key_identifier.content());
        }
      }
      object_in(made, source) = signed_by(tree.bytes(), {above->key, signer->how});
    }
  }
  return made;
}

class Steps {
 public:
  explicit Steps(const Case& scenario) : scenario_(std::make_shared<const Case>(scenario)) {}

  std::vector<Simplification> all() {
    add_for_shape();
    add_for_inputs();
    for (const Source source : scenario_->sources()) {
      const Buffer& object = scenario_->object(source);
      subject_ = std::make_shared<const Subject>(
          Subject{scenario_, source, DerTree(object), DerTree(flawless_object(*scenario_, source)),
                  faults_in(object, source)});
      add_for_object();
      if (subject_->tree.size() <= kTbs + 1) continue;
      add_for_fields();
      add_for_extensions();
      add_for_elements();
    }
    return std::move(steps_);
  }

 private:
  void on_case(Reach reach, std::string words, const std::function<void(Case&)>& edit) {
    steps_.push_back({reach, [text = std::move(words)] { return text; },
                      [edit, before = scenario_]() -> std::optional<Case> {
                        Case made = *before;
                        edit(made);
                        return made == *before ? std::nullopt : std::optional(std::move(made));
                      }});
  }

  template <class... T>
  void reset(const char* words, T Options::*... inputs) {
    on_case(Reach::kInput, fmt::format("not asking for {}", words),
            [inputs...](Case& made) { ((made.options.*inputs = Options().*inputs), ...); });
  }

  // An edit of a name goes to every object that has the name, so that the path stays whole.
  void on_tree(const char* verb, Index place, const std::function<void(DerTree&)>& edit,
               bool everywhere = false) {
    const auto make = [subject = subject_, place, edit, everywhere]() -> std::optional<Case> {
      DerTree tree = subject->tree;
      edit(tree);
      if (!subject->is_no_worse(tree.bytes())) return std::nullopt;
      Case made = *subject->scenario;
      if (!everywhere) {
        replace_object(made, subject->source, tree.bytes());
        return made;
      }
      Index name = place;
      while (subject->tree[name].parent != kTbs) name = subject->tree[name].parent;
      replace_everywhere(made, subject->tree.whole(name), tree.whole(name));
      return made;
    };
    steps_.push_back({Reach::kElement,
                      [subject = subject_, verb, place] {
                        return fmt::format("{} {}", verb, subject->field(place));
                      },
                      make});
  }

  void add_for_shape() {
    on_case(Reach::kCase, "checking no CRL", [](Case& made) {
      made.crls.clear();
      made.options.revocation = path::Revocation::kOff;
    });
    for (const Source source : scenario_->sources()) {
      if (source.role == Role::kTarget) continue;
      on_case(Reach::kInput, "leaving out " + name_of(source),
              [source](Case& made) { erase_object(made, source); });
      if (source.role != Role::kIntermediate) continue;
      for (const bool keep_its_crls : {false, true}) {
        if (keep_its_crls && scenario_->crls.empty()) break;
        on_case(Reach::kCase, "bypassing " + name_of(source),
                [=](Case& made) { made = bypass(made, source, keep_its_crls).value_or(made); });
      }
    }
  }

  void add_for_inputs() {
    on_case(Reach::kCase, "checking only the target's CRL", [](Case& made) {
      made.options.revocation = std::min(made.options.revocation, path::Revocation::kLeaf);
    });
    on_case(Reach::kCase, "not being strict",
            [](Case& made) { made.options.strictness = Strictness::kVerifier; });
    reset("a policy", &Options::initial_policy_set, &Options::initial_explicit_policy);
    reset("policies to be inhibited", &Options::initial_policy_mapping_inhibit,
          &Options::initial_any_policy_inhibit);
    reset("subtrees", &Options::initial_permitted_subtrees, &Options::initial_excluded_subtrees);
    reset("a name", &Options::peer_names);
    reset("a key usage", &Options::key_usage);
    reset("a purpose", &Options::purposes);
    reset("a depth", &Options::max_chain_depth);
    reset("certain algorithms", &Options::signature_algorithms);
  }

  void add_for_object() {
    const Source source = subject_->source;
    on_case(Reach::kObject,
            fmt::format("putting a flawless object in place of {}", name_of(source)),
            [subject = subject_](Case& made) {
              object_in(made, subject->source) = subject->model.bytes();
            });
    on_case(Reach::kElement, fmt::format("framing {} as DER", name_of(source)),
            [source](Case& made) { replace_object(made, source, reframed(made.object(source))); });
    const auto sign = [subject = subject_](Case& made) {
      DerTree tree(tbs_of(subject->tree.bytes()));
      const std::optional<Signer> signer = signer_of(made, subject->source);
      // The algorithm is the first SEQUENCE in both kinds of object.
      for (Index index = 2; signer && index < tree.size(); index = tree[index].end) {
        if (tree[index].tag != tags::kSequence) continue;
        tree.replace(index, signer->key.signature_algorithm());
        object_in(made, subject->source) = build::sign_object(tree.bytes(), signer->key);
        return;
      }
    };
    on_case(Reach::kElement, fmt::format("signing {} in the plainest way", name_of(source)), sign);
  }

  void take(Index own, Index models) {
    on_tree("correcting", own, [subject = subject_, own, models](DerTree& tree) {
      tree.replace(own, subject->model.whole(models));
    });
  }

  void supply(Index neighbour, Index models, bool after) {
    on_tree("supplying what is missing next to", neighbour, [=, subject = subject_](DerTree& tree) {
      const Bytes missing = subject->model.whole(models);
      after ? tree.insert_after(neighbour, missing) : tree.insert_before(neighbour, missing);
    });
  }

  void add_for_fields() {
    const DerTree& tree = subject_->tree;
    const std::vector<Index> own = tree.children(kTbs);
    const std::vector<Index> models = subject_->model.children(kTbs);
    if (own.empty()) return;
    const std::size_t shift = tree[own[0]].tag == subject_->model[models[0]].tag ? 0 : 1;
    if (shift != 0) supply(own[0], models[0], false);
    for (std::size_t field = 0; field < own.size() && field + shift + 1 < models.size(); ++field) {
      take(own[field], models[field + shift]);
    }
    take(own.back(), models.back());
    supply(own.back(), models.back(), true);
    constexpr std::size_t kNextUpdate = 4;
    if (subject_->source.role == Role::kCrl && own.size() >= kNextUpdate) {
      supply(own[kNextUpdate - 1], models[kNextUpdate], true);
    }
  }

  void add_for_extensions() {
    const DerTree& tree = subject_->tree;
    const std::vector<Index> own = extensions_of(tree);
    for (const Index models : extensions_of(subject_->model)) {
      const auto same = std::ranges::find_if(own, [&](Index each) {
        return tree.whole(each + 1) == subject_->model.whole(models + 1);
      });
      if (same != own.end()) take(*same, models);
      if (same == own.end() && !own.empty()) supply(own.back(), models, true);
    }
    for (const Index each : own) {
      if (tree.children(each).size() != 2) continue;
      on_tree("marking as critical", each,
              [each](DerTree& edited) { edited.insert_after(each + 1, build::boolean(true)); });
    }
  }

  void add_for_name(Index name) {
    // No two names of a case may become one.
    const std::string word =
        fmt::format("Name {}", to_hex(Bytes(crypto::sha256(subject_->tree.whole(name))).take(2)));
    const Buffer plain = build::sequence({build::rdn(oid::kCommonName, build::utf8(word))});
    on_tree(
        "giving a plain name to", name, [=](DerTree& tree) { tree.replace(name, plain); }, true);
  }

  void add_for_elements() {
    const DerTree& tree = subject_->tree;
    const std::int64_t time = *scenario_->options.time;
    Index name_end = 0;
    for (Index index = kTbs + 1; index < tree[kTbs].end; ++index) {
      const bool in_name = index < name_end;
      if (is_name(tree, index)) {
        name_end = tree[index].end;
        add_for_name(index);
      }
      // Without the identifier that leads it, an element would mean something else.
      if (tree[index].tag == tags::kOid && tree[index].parent + 1 == index) continue;
      on_tree(
          "removing", index, [index](DerTree& edited) { edited.erase(index); }, in_name);
      const Buffer plain = plain_element(tree[index].tag, time);
      // A sound object has nothing to gain from values of the same size.
      if (plain.empty() || (subject_->faults.empty() && tree[index].size < plain.size() + 16)) {
        continue;
      }
      on_tree(
          "giving a plain value to", index, [=](DerTree& edited) { edited.replace(index, plain); },
          in_name);
    }
  }

  std::shared_ptr<const Case> scenario_;
  std::shared_ptr<const Subject> subject_;
  std::vector<Simplification> steps_;
};

}  // namespace

std::vector<Simplification> simplifications(const Case& scenario) { return Steps(scenario).all(); }

}  // namespace dervish::conformance::mutation
