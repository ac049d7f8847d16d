#include <gtest/gtest.h>

#include "support/files.h"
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

TEST(Terminal, ShellWordsSurviveTheShell) {
  for (const std::string word : {"plain", "", "two words", "it's", "$(echo no) `x` \\ \" *\n"}) {
    EXPECT_EQ(run_shell("printf '[%s]' " + shell_word(word)).out, "[" + word + "]");
  }
}

TEST(Terminal, ColourIsOffUnlessEnabled) {
  EXPECT_EQ(Palette().paint(Colour::kRed, "x"), "x");
  EXPECT_EQ(Palette(true).paint(Colour::kRed, "x"), "\x1b[31mx\x1b[0m");
}

}  // namespace
}  // namespace dervish::support
