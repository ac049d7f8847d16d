// Input: a file as a user might have it: DER, PEM, PKCS #7, in any text encoding.

#include "fuzz/harness/properties.h"
#include "fuzz/harness/target.h"
#include "fuzz/targets/damaged_bundle.h"
#include "input/base64.h"
#include "input/objects.h"
#include "input/shape.h"

namespace dervish::fuzz {
namespace {

using input::InputFile;
using input::ObjectKind;
using input::Shape;

void check_pem_round_trip(const input::InputObject& object) {
  const std::string label = object.kind == ObjectKind::kCrl ? "X509 CRL" : "CERTIFICATE";
  const InputFile again = input::read_objects("again", "-----BEGIN " + label + "-----\n" +
                                                           input::encode_base64(object.der) +
                                                           "\n-----END " + label + "-----\n");
  require(again.objects.size() == 1 && again.objects[0].der == object.der,
          "an object reads back the same from PEM");
}

// The input's hash picks the bundles, so any mutation draws them anew.
void check_bundles(Bytes input) {
  BundleMaker maker(std::hash<std::string_view>{}(as_text(input)));
  require(is_read_whole(maker.whole()), "a bundle is read in any mixture of forms");
  require(loses_nothing_in_silence(maker.damaged()),
          "a damaged or wrapped object is read or is reported");
}

void check(Bytes input) {
  if (Choices(input).thorough) check_bundles(input);
  const InputFile file = input::read_objects("input", std::string(as_text(input)));
  require(!file.objects.empty() || !file.errors.empty(), "a file gives an object or an error");
  for (const auto* messages : {&file.errors, &file.notes}) {
    for (const std::string& message : *messages) {
      require(!message.empty() && is_printable(message), "a message is printable");
    }
  }
  for (const input::InputObject& object : file.objects) {
    // A bundle or a label may vouch for bytes that would be taken for something else alone.
    const Shape shape = input::shape_of(input::ber::read(object.der));
    if (shape == Shape::kCertificate || shape == Shape::kCrl) check_pem_round_trip(object);
  }
}

}  // namespace
}  // namespace dervish::fuzz

DERVISH_FUZZ_TARGET(dervish::fuzz::check)
