#include "support/testing/browser.h"

#include <unistd.h>

#include <fmt/format.h>

#include "support/terminal.h"

namespace dervish::support {

bool has_browser() { return run_shell("command -v chromium").status == 0; }

Json in_browser(const std::string& page, const std::string& body, const std::string& fragment) {
  const Scratch scratch;
  const std::string file = scratch.write("probe.html", page + R"(<script>
      const all = (query) => [...document.querySelectorAll(query)];
      const texts = (query) => all(query).map((each) => each.textContent);
      const type = (box, text) => {
        box.value = text;
        for (const kind of ["input", "change"]) box.dispatchEvent(new Event(kind));
      };
      const isInSight = (element) => {
        const { top, bottom } = element.getBoundingClientRect();
        return top > -2 && bottom > top && bottom <= innerHeight;
      };
      const go = (steps) => new Promise((done) => {
        addEventListener("popstate", done, { once: true });
        history.go(steps);
      });
      drawn.then(async () => {)" + body + R"(}).catch(String).then((result) => {
        document.documentElement.textContent =
          JSON.stringify(result).replace(/[<>&\xa0]/g, (c) => "\\u00" + c.charCodeAt(0).toString(16));
      });</script>)");
  const std::string dom =
      run_shell(
          fmt::format(
              "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync "
              "--disable-background-networking --disable-component-update {} --user-data-dir={} "
              "--window-size=1280,800 --virtual-time-budget=600000 --dump-dom {}",
              geteuid() == 0 ? "--no-sandbox" : "", shell_word(scratch.path("profile")),
              shell_word("file://" + file + fragment)))
          .out;
  const std::size_t start = dom.find('>', dom.find("<html")) + 1;
  return Json::parse(dom.substr(start, dom.find('<', start) - start));
}

}  // namespace dervish::support
