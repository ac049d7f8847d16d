#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>

#include "support/duration.h"
#include "support/files.h"
#include "support/json.h"
#include "support/terminal.h"
#include "support/testing/scratch.h"

namespace dervish::support {
namespace {

TEST(Files, WritingMakesFoldersReplacesAndLeavesNoDraft) {
  const Scratch scratch;
  ASSERT_TRUE(write_file(scratch.path("a/b/c"), "old"));
  ASSERT_TRUE(write_file(scratch.path("a/b/c"), std::string("n\0w", 3)));
  EXPECT_EQ(scratch.read("a/b/c"), std::string("n\0w", 3));
  EXPECT_EQ(run_shell("ls " + shell_word(scratch.path("a/b"))).out, "c\n");
}

TEST(Files, FailuresNameTheFileAndTheCause) {
  const Scratch scratch;
  EXPECT_EQ(read_file(scratch.path("x")).error(), scratch.path("x: No such file or directory"));
  EXPECT_EQ(read_file(scratch.path()).error(), scratch.path() + ": Is a directory");
  scratch.write("folder/kept", "");
  EXPECT_EQ(write_file(scratch.path("folder"), "").error(), scratch.path("folder: Is a directory"));
  EXPECT_EQ(run_shell("ls " + shell_word(scratch.path())).out, "folder\n");
}

TEST(Files, WritingKeepsLinksAndPermissions) {
  namespace fs = std::filesystem;
  const Scratch scratch;
  const std::string real = scratch.write("folder/real", "old");
  fs::permissions(real, fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("folder/real", scratch.path("link"));
  fs::create_symlink("folder/new", scratch.path("dangling"));
  ASSERT_TRUE(write_file(scratch.path("link"), "one"));
  ASSERT_TRUE(write_file(scratch.path("dangling"), "two"));
  EXPECT_EQ(scratch.read("folder/real") + scratch.read("folder/new"), "onetwo");
  EXPECT_TRUE(fs::is_symlink(scratch.path("link")));
  EXPECT_EQ(fs::status(real).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

// As with `--out /dev/stdout >>log`. The link stands in for /dev/stdout.
TEST(FilesDeathTest, ARedirectedStandardOutputIsAppendedTo) {
  const Scratch scratch;
  const std::string log = scratch.write("log", "first ");
  std::filesystem::create_symlink("/proc/self/fd/1", scratch.path("stdout"));
  const auto append = [&] {
    ::dup2(::open(log.c_str(), O_WRONLY | O_APPEND), STDOUT_FILENO);
    ::_exit(write_file(scratch.path("stdout"), "second") ? 0 : 1);
  };
  EXPECT_EXIT(append(), testing::ExitedWithCode(0), "");
  EXPECT_EQ(scratch.read("log"), "first second");
}

TEST(Durations, HaveAUnitOrAreSeconds) {
  using std::chrono::seconds;
  EXPECT_EQ(parse_duration("90"), seconds(90));
  EXPECT_EQ(parse_duration("10m"), seconds(600));
  EXPECT_EQ(parse_duration("2h"), seconds(7200));
  for (const char* bad : {"", "0", "s", "-1", "1.5h", "1d", "90000h", "4294967297"}) {
    EXPECT_FALSE(parse_duration(bad)) << bad;
  }
}

TEST(Terminal, ShellWordsSurviveTheShell) {
  for (const std::string word : {"plain", "", "two words", "it's", "$(echo no) `x` \\ \" *\n"}) {
    EXPECT_EQ(run_shell("printf '[%s]' " + shell_word(word)).out, "[" + word + "]");
  }
}

TEST(Terminal, ColourIsOffUnlessEnabled) {
  EXPECT_EQ(Palette().paint(Colour::kRed, "x"), "x");
  EXPECT_EQ(Palette(true).paint(Colour::kRed, "x"), "\x1b[31mx\x1b[0m");
}

TEST(Json, IsReadWithinItsLimits) {
  const auto fault = [](const std::string& text) {
    const auto json = parse_json(text);
    return json ? "" : json.error();
  };
  const auto nested = [](std::size_t depth) {
    return std::string(depth, '[') + std::string(depth, ']');
  };
  EXPECT_EQ(fault(nested(kDeepestJson)), "");
  EXPECT_EQ(fault(nested(kDeepestJson + 1)), "nested past the limit of 64 levels");
  EXPECT_EQ(fault(R"({"a":1,"b":2,"a":3})"), R"(an object has the key "a" twice)");
  EXPECT_EQ(fault(R"({"key":"secret)").find("secret"), std::string::npos);
  std::string keys = "{";
  for (std::size_t key = 0; key <= kMostJsonKeys; ++key)
    keys += '"' + std::to_string(key) + "\":0,";
  EXPECT_EQ(fault(keys), "an object is past the limit of 10000 keys");
  // Commas in a string are not values, whatever quotes it has.
  EXPECT_EQ(fault(R"(["\\","\")" + std::string(kMostJsonValues + 1, ',') + "\"]"), "");
}

TEST(Json, OneListCanBeTakenItemByItem) {
  std::string taken;
  const auto rest = parse_json(R"({"z":{"list":[0]},"list":[1,{"list":[2]}],"a":null})",
                               {"list", [&taken](const Json& item) { taken += item.dump(); }});
  EXPECT_EQ(taken, R"(1{"list":[2]})");
  EXPECT_EQ(rest.value().dump(), R"({"z":{"list":[0]},"list":[],"a":null})");
}

}  // namespace
}  // namespace dervish::support
