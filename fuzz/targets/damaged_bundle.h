#pragma once

// Makes files of several certificates in a mixture of forms, of which one may be damaged or wrapped
// again. The file reader has to find them all or show that one is amiss.

#include <array>
#include <string>
#include <vector>

#include <dervish/der/writer.h>
#include <dervish/x509/certificate.h>
#include <fmt/format.h>

#include "conformance/der_tree/random.h"
#include "input/base64.h"
#include "input/objects.h"
#include "input/pem.h"

namespace dervish::fuzz {

class BundleMaker {
 public:
  struct Bundle {
    std::string contents;
    std::vector<std::string> certificates;
  };

  explicit BundleMaker(std::uint64_t seed) : random_(seed) {}

  // Every form in it is one that the reader decodes.
  Bundle whole() { return make(false); }
  Bundle damaged() { return make(true); }

 private:
  Bundle make(bool with_damage) {
    Bundle bundle;
    const std::size_t count = 2 + random_.below(2);
    const bool binary = random_.one_in(4);
    const bool in_header = with_damage && binary && random_.one_in(3);
    const std::size_t victim = with_damage && !in_header ? random_.below(count) : count;
    for (std::size_t i = 0; i < count; ++i) {
      // Version 1 has so little to know it by that the damage could take all of it.
      bundle.certificates.push_back(certificate(i == victim || !random_.one_in(8) ? 3 : 1));
    }
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t layers = binary ? 0 : random_.pick<std::size_t>({1, 1, 1, 2, 3});
      const std::size_t damaged_layer = i == victim ? random_.below(layers + 1) : layers + 1;
      std::string item = bundle.certificates[i];
      for (std::size_t layer = 0; layer <= layers; ++layer) {
        if (layer != 0) item = layer == 1 ? as_text_form(item) : in_base64(item);
        if (layer == damaged_layer) item = random_.one_in(5) ? in_foreign_form(item) : damage(item);
      }
      bundle.contents += binary ? item : among_text(item);
    }
    if (binary) bundle.contents = in_container(bundle.contents, in_header);
    return bundle;
  }

  static std::string element(std::uint8_t tag, const std::string& contents) {
    der::Writer out;
    out.element({static_cast<der::TagClass>(tag & 0xc0), (tag & 0x20) != 0, tag & 0x1fU},
                as_bytes(contents));
    return std::string(as_text(out.bytes()));
  }

  std::string noise(std::size_t size) {
    std::string bytes;
    while (bytes.size() < size) bytes += static_cast<char>(random_.octet());
    return bytes;
  }

  // The reader goes by shape alone, so the key and the signature are noise.
  std::string certificate(int version) {
    const auto sequence = [](const std::string& contents) { return element(0x30, contents); };
    const std::string algorithm = sequence(element(6, "\x2a\x86\x48\xce\x3d\x04\x03\x02"));
    const std::string name =
        sequence(element(0x31, sequence(element(6, "\x55\x04\x03") +
                                        element(12, std::string(1 + random_.below(40), 'n')))));
    const std::string time = element(0x17, "250101000000Z");
    const std::string key = sequence(element(6, "\x2b\x65\x70")) + element(3, noise(33));
    std::string fields =
        element(2, "\x01") + algorithm + name + sequence(time + time) + name + sequence(key);
    if (version == 3) {
      const std::string extension = element(6, "\x55\x1d\x0e") + element(4, noise(22));
      fields =
          element(0xa0, element(2, "\x02")) + fields + element(0xa3, sequence(sequence(extension)));
    }
    return sequence(sequence(fields) + algorithm + element(3, noise(64 + random_.below(200))));
  }

  static std::string folded(const std::string& text, std::size_t width, std::string_view joint) {
    std::string out = text.substr(0, width);
    for (std::size_t at = width; at < text.size(); at += width) {
      out.append(joint).append(text, at, width);
    }
    return out;
  }

  std::string in_base64(const std::string& bytes) {
    std::string text = input::encode_base64(as_bytes(bytes));
    if (random_.one_in(4)) {
      std::erase(text, '=');
      std::ranges::replace(text, '+', '-');
      std::ranges::replace(text, '/', '_');
    }
    if (random_.one_in(2)) return text;
    const auto width = random_.pick<std::size_t>({64, 76, 77});
    return folded(text, width, random_.pick<std::string_view>({"\n", "\r\n", "\n  ", "\\n"}));
  }

  static std::string each_byte(const std::string& bytes, std::string_view format) {
    std::string text;
    for (const std::uint8_t byte : as_bytes(bytes)) text += fmt::format(fmt::runtime(format), byte);
    return text;
  }

  std::string as_text_form(const std::string& der) {
    switch (random_.below(5)) {
      case 0:
      case 1:
        return input::encode_pem("CERTIFICATE", as_bytes(der));
      case 2:
        return each_byte(der, random_.pick<std::string_view>({"{:02x}", "{:02X}:", "{:#x}, "}));
      default:
        return in_base64(der);
    }
  }

  // Forms that need only be reported.
  std::string in_foreign_form(const std::string& item) {
    if (random_.one_in(4)) return input::encode_pem("THING", as_bytes(item));
    return each_byte(item, random_.pick<std::string_view>({"{}, ", "\\{:03o}", "{:02X} "}));
  }

  // At most a third of it goes, so that there is still something to see.
  std::string damage(std::string item) {
    const std::size_t size = 1 + random_.below(random_.pick<std::size_t>({1, 8, item.size() / 3}));
    const std::size_t room = item.size() - size;
    const std::size_t reach = random_.pick<std::size_t>({0, 12, room, room});
    const std::size_t at = random_.one_in(8) ? room : random_.below(reach);
    const std::size_t removed = random_.one_in(3) ? 0 : size;
    const std::size_t added = removed != 0 && random_.one_in(2) ? 0 : size;
    return item.replace(at, removed, random_.one_in(2) ? noise(added) : std::string(added, 'A'));
  }

  std::string among_text(const std::string& item) {
    return fmt::format(fmt::runtime(random_.pick<std::string_view>(
                           {"key: {}\n", "tls.crt: {}\n", "[\"{}\"],\n",
                            "<Certificate>{}</Certificate>", "Subject: test\n\n{}\n\n"})),
                       item);
  }

  std::string in_container(std::string members, bool with_damaged_header) {
    switch (random_.below(3)) {
      case 0:
        members = element(0x30, members);
        break;
      case 1: {
        const std::string arc = "\x2a\x86\x48\x86\xf7\x0d\x01\x07";
        const std::string fields = element(2, "\x01") + element(0x31, "") +
                                   element(0x30, element(6, arc + "\x01")) +
                                   element(0xa0, members) + element(0x31, "");
        members = element(0x30, element(6, arc + "\x02") + element(0xa0, element(0x30, fields)));
        break;
      }
      default:
        break;
    }
    if (with_damaged_header) {
      const std::size_t at = random_.below(48);
      members[at] = static_cast<char>(random_.octet());
    }
    return random_.one_in(3) ? in_base64(members) : members;
  }

  conformance::Random random_;
};

inline bool is_read_whole(const BundleMaker::Bundle& bundle) {
  const input::InputFile file = input::read_objects("bundle", bundle.contents);
  return file.errors.empty() &&
         std::ranges::equal(file.objects, bundle.certificates, {},
                            [](const auto& object) { return as_text(object.der); });
}

// Each of these keeps verify from taking a CA for the target. A certificate that is taken for a CRL
// is lost too.
inline bool loses_nothing_in_silence(const BundleMaker::Bundle& bundle) {
  const input::InputFile file = input::read_objects("bundle", bundle.contents);
  std::size_t found = 0;
  for (const input::InputObject& object : file.objects) {
    if (object.kind == input::ObjectKind::kCrl || object.kind == input::ObjectKind::kOcspResponse)
      continue;
    Diagnostics log;
    if (!x509::decode_certificate(object.der, log).intact) return true;
    ++found;
  }
  return !file.errors.empty() || !file.unopened.empty() || found >= bundle.certificates.size();
}

}  // namespace dervish::fuzz
