// Prints a dictionary for both engines: the files named, then the library's table of identifiers.

#include <dervish/x509/oids.h>

#include <cstdio>
#include <fstream>
#include <iostream>

namespace {

void print_entry(const char* name, dervish::Bytes value) {
  std::cout << name << "=\"";
  for (const std::uint8_t& octet : value) std::cout << "\\x" << dervish::to_hex({&octet, 1});
  std::cout << "\"\n";
}

}  // namespace

int main(int argc, char** argv) {
  for (const char* path : std::span(argv, static_cast<std::size_t>(argc)).subspan(1)) {
    const std::ifstream words(path);
    if (!(std::cout << words.rdbuf())) {
      std::perror(path);
      return 2;
    }
  }
#define DERVISH_OID(constant, name, dotted) print_entry(#constant, dervish::oid::constant);
#include <dervish/x509/oids.def>
#undef DERVISH_OID
  return std::cout.flush() ? 0 : 2;
}
