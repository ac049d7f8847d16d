homepage: "https://example.com/dervish"
main_repo: "https://example.com/dervish.git"
primary_contact: "maintainer@example.com"
language: c++
base_os_version: ubuntu-24-04
fuzzing_engines:
  - libfuzzer
  - afl
# Not memory: ICU, libpsl and libcrypto come from packages, which are not instrumented.
sanitizers:
  - address
  - undefined
