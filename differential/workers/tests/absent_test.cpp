// A worker that cannot be built costs its peer, and nothing else.
#include <filesystem>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/files.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::worker {
namespace {

using support::Finished;
using support::shell_word;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// A project of its own that declares workers as differential/workers/ does.
class WorkerBuild : public testing::Test {
 protected:
  Finished build(const std::string& declarations, const std::string& flags = "") {
    scratch_.write("CMakeLists.txt", R"(
      cmake_minimum_required(VERSION 3.22)
      project(case_run LANGUAGES CXX)
      include(GNUInstallDirs)
      include(${root}/cmake/Targets.cmake)
      include(${root}/cmake/Workers.cmake)
      add_library(dervish_worker INTERFACE)
    )" + declarations + "\n");
    return support::run_shell(
        fmt::format("root=$PWD; cd {} && cmake -B build -G Ninja -Droot=\"$root\" {} && cmake "
                    "--build build -j1 "
                    "&& cmake --install build --prefix installed",
                    shell_word(scratch_.path()), flags));
  }

  [[nodiscard]] bool has(const std::string& name) const {
    return support::file_exists(scratch_.path("build/workers/dervish-worker-" + name));
  }
  [[nodiscard]] std::string cause(const std::string& name) const {
    return scratch_.read("build/workers/dervish-worker-" + name + ".absent");
  }

  support::Scratch scratch_;
};

TEST_F(WorkerBuild, EachKindOfFailureCostsOnePeerAndKeepsItsCause) {
  scratch_.write("good/main.cpp", "int main() {}");
  scratch_.write("old/main.cpp", "int main() { return REMOVED_FLAG; }");
  scratch_.write("unlinked/main.cpp", "int dropped_call(); int main() { return dropped_call(); }");
  const Finished finished = build(R"(
    dervish_add_worker(old FOLDER old)
    dervish_add_worker(unlinked FOLDER unlinked)
    dervish_add_worker(unfound NEEDS Unfound::Library FOLDER good LIBRARIES Unfound::Library)
    dervish_add_worker(refused COMMAND sh -c "echo no such package && false")
    dervish_add_worker(made COMMAND touch ${DERVISH_WORKERS_DIR}/dervish-worker-made)
    dervish_add_worker(good FOLDER good))");
  ASSERT_EQ(finished.status, 0) << finished.out << finished.err;
  EXPECT_THAT(finished.out, HasSubstr("going on without the peer old"));
  for (const char* name : {"old", "unlinked", "unfound", "refused"})
    EXPECT_FALSE(has(name)) << name;
  EXPECT_THAT(cause("old"), HasSubstr("REMOVED_FLAG"));
  EXPECT_THAT(cause("unlinked"), HasSubstr("dropped_call"));
  EXPECT_EQ(cause("refused"), "no such package\n");
  for (const std::string name : {"good", "made"}) {
    EXPECT_TRUE(
        support::file_exists(scratch_.path("installed/libexec/dervish/dervish-worker-") + name));
  }
}

TEST_F(WorkerBuild, NoStaleWorkerOutlivesAFailureAndTheNextBuildTriesAgain) {
  const std::string declaration = "dervish_add_worker(peer FOLDER peer)";
  for (const bool compiles : {true, false, true}) {
    scratch_.write("peer/main.cpp", compiles ? "int main() {}" : "#error too old\n");
    ASSERT_EQ(build(declaration).status, 0);
    EXPECT_EQ(has("peer"), compiles);
  }
  scratch_.write("peer/main.cpp", "#error too old\n");
  EXPECT_NE(build(declaration, "-DDERVISH_WERROR=ON").status, 0);
}

// The command, copied to where OpenSSL's is the only worker.
class AbsentPeer : public testing::Test {
 protected:
  AbsentPeer() {
    std::filesystem::create_directories(scratch_.path("bin/workers"));
    for (const std::string name : {"dervish", "workers/dervish-worker-openssl"}) {
      std::filesystem::copy_file(support::built(name), scratch_.path("bin/" + name));
    }
  }

  Finished run(const std::string& more) const {
    return support::run_shell(
        fmt::format("cd {} && bin/dervish conformance --suite pkits --out out {}",
                    shell_word(scratch_.path()), more));
  }

  support::Scratch scratch_;
};

TEST_F(AbsentPeer, IsLeftOutAloudAndNamingItIsAnError) {
  const Finished without = run("");
  EXPECT_EQ(without.status, 0) << without.err;
  EXPECT_THAT(without.err, HasSubstr("boringssl was not built: install android-libboringssl-dev"));
  EXPECT_THAT(without.out, AllOf(HasSubstr("openssl"), Not(HasSubstr("boringssl"))));
  EXPECT_THAT(run("--peer openssl").err, Not(HasSubstr("boringssl")));
  ASSERT_EQ(run("--baseline known.json --update-baseline").status, 0);
  const Finished gated = run("--baseline known.json --fail-on new");
  EXPECT_EQ(gated.status, 1);
  EXPECT_THAT(gated.out, HasSubstr("boringssl is gated, but was not in the run"));

  scratch_.write("bin/workers/dervish-worker-boringssl.absent", "a.cpp:1: error: no such flag\n");
  const Finished named = run("--peer boringssl");
  EXPECT_EQ(named.status, 2);
  EXPECT_THAT(named.err, HasSubstr("(a.cpp:1: error: no such flag)"));
}

}  // namespace
}  // namespace dervish::worker
