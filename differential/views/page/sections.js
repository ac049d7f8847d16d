// The sections, in the order of the page.

function drawAnswer() {
  const steps = report.agenda.next_steps;
  document.getElementById("answer").append(el("div",
    el("p.soft", `${counted(report.summary.cases, "case")}, ${counted(names.length, "implementation")}. `,
      "A cause is one behaviour of one library, however many cases show it."),
    steps.length > 0 && el("div.steps", el("h3", "What to do next"), el("ol", steps.map((step) =>
      el("li", step.split(/(--baseline \S+json(?: --update-baseline)?)/).map((part, i) => (i % 2 ? el("code", part) : part))))))));
}

const SUPPORT = { has: "has it", faulty: "with faults", lacks: "lacks it" };

// A fault leads to its gravest cause, which may be one of the feature that it is a part of. To lack
// what is optional is no fault.
function featureCell(feature, { name, features }) {
  const state = features[feature.id];
  if (!state) return el("td.soft", { title: "It could not be asked" }, "not asked");
  if (state === "has") return el("td.state.good", SUPPORT.has);
  const causes = report.causes.filter((cause) => cause.implementation === name && isRelated(cause.feature, feature.id));
  const [gravest] = causes;
  // Where its chains fail for another feature's sake, that is likely to be one of the same family.
  const kin = { implementation: name, words: feature.id.split(".")[0] };
  return el(`td.state.${gravest ? tone(gravest.class) : feature.required ? "serious" : "allowed"}`,
    { title: visible(causes.map((cause) => cause.title).join("\n")) },
    gravest ? causeLink(gravest, SUPPORT[state])
      : el("a", { href: "#search", onclick: (event) => (event.preventDefault(), search(kin)) }, SUPPORT[state]));
}

function drawFeatures() {
  const rated = report.implementations.filter((each) => Object.keys(each.features).length > 0)
    .sort((a, b) => (b.name === underTest) - (a.name === underTest));
  if (rated.length === 0) return;
  const rows = report.features.filter((feature) => rated.some((each) => each.features[feature.id])).map((feature) =>
    el("tr", el("th", clauseLink(feature, feature.name), " ", !feature.required && el("span.tag", "optional")),
      rated.map((each) => featureCell(feature, each))));
  section("features", "Features",
    el("p.lead", "Dervish tried the simplest use of each feature. Each fault links to its cause. Blue marks what the specification allows."),
    el(rated.length > 10 ? "div.card.features.wide" : "div.card.features", table(["feature", ...rated.map((each) => each.name)], rows)));
}

function scoreCell(suite, index) {
  const parts = report.score_parts.map((name, part) => [name, suite.parts[index][part]]);
  return el("td",
    parts.filter(([, count]) => count > 0).map(([name, count]) => [el("span.part", el("b", number(count)), ` ${name}`), " "]),
    el("div.bar", parts.map(([name, count]) => el(`span.${name}`, { style: `width: ${(100 * count) / (suite.cases || 1)}%` }))));
}

function drawScores() {
  const suites = report.summary.suites;
  const rows = report.implementations.map((each, index) =>
    el("tr",
      el("th", each.name, " ", each.name === underTest && el("span.tag", "under test"), el("div.version", each.version)),
      suites.map((suite) => scoreCell(suite, index))));
  const blind = report.summary.without_expectation;
  section("scores", "Cases by verdict",
    el("p.lead", "Allowed: not the expected verdict, but the specification permits it. ",
      "Inconclusive: rightly rejected, but the library also rejects the case without its fault.",
      blind > 0 && ` ${counted(blind, "case")} had no expected verdict, so the peers are compared with Dervish on those.`),
    el("div.card", table(["implementation", ...suites.map((suite) => `${suite.name} · ${counted(suite.cases, "case")}`)], rows)));
}

function drawCases() {
  const verdictTexts = report.verdicts.map((each) => `${verdictText(each)} ${each.native}`);
  const causeTexts = report.causes_of_cases.map((each) => Object.values(each).join(" "));
  const caseRow = ([id, expected, answers, causes]) =>
    el("tr", el("td.mono.id", id), el("td", { style: "white-space: nowrap" }, expected), answers.map((answer, index) => {
      const cause = causes.map((each) => report.causes_of_cases[each])
        .find((each) => causeById.get(each.id).implementation === names[index]);
      const verdict = report.verdicts[answer];
      const text = verdict.native.startsWith("not asked: ") ? "not asked" : verdictText(verdict);
      return el(cause ? `td.diverges.${tone(cause.class)}` : "td",
        { title: visible(verdict.native), style: "white-space: nowrap" },
        cause ? causeLink(cause, text) : text);
    }));
  const view = table(["case", "expected", ...names], []);
  const pages = pager(view.tBodies[0], caseRow, 15);
  const tally = el("p.lead", { role: "status" });
  const words = searchBox("Search cases, verdicts, causes and rules", update);
  const only = chooser("All cases", ["with a divergence"], update);
  function update() {
    const matches = matcher(words.value);
    const chosen = report.cases.filter(([id, , answers, causes]) => (!only.value || causes.length > 0) &&
      (!words.value || matches([id, ...causes.map((each) => causeTexts[each]), ...answers.map((each) => verdictTexts[each])].join(" ").toLowerCase())));
    pages.show(chosen);
    tally.textContent = `${number(chosen.length)} of ${number(report.cases.length)}.`;
  }
  section("cases", "Cases", el("div.filters", words, only), tally, el("div.card", view), pages.more);
  update();
}

function drawRun() {
  const settings = (each) => Object.entries(each.settings).map(([key, value]) => el("p.mono.soft", `${key}: ${value}`));
  section("run", "How this run was made",
    facts([...Object.entries(report.run), ...report.implementations.map((each) => [each.name, [each.version, settings(each)]])]));
}

drawAnswer();
const finder = drawSearch();
const drawCause = drawCauses();
drawFeatures();
drawScores();
if (report.coverage) drawCoverage(report.coverage);
if (report.cases.length > 0) drawCases();
drawRun();
