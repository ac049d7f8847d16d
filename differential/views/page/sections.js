// The sections, in the order of the page.

const entries = report.divergences;
const fresh = entries.filter((entry) => !entry.known);
const underTest = report.gate.under_test;

function drawAnswer() {
  const reasons = report.gate.passed
    ? [`${report.gate.fail_on_new ? "No implementation has a" : `${underTest} has no`} divergence outside the baseline`]
    : report.gate.failures;
  const figure = (count, label) => el("div", el("b", number(count)), label);
  document.getElementById("answer").append(
    ...reasons.map((reason) => el("p.reason", `${reason}.`)),
    el("div.figures",
      figure(report.summary.cases, "cases"),
      figure(names.length, "implementations"),
      figure(fresh.length, "new divergences"),
      figure(entries.length - fresh.length, "known"),
      figure(entries.filter((entry) => entry.class === "unexplained").length, "unexplained")));
}

function drawNews(list) {
  const SHOWN = 5;
  const own = (entry) => entry.implementation === underTest;
  const first = [...fresh.filter(own), ...fresh.filter((entry) => !own(entry))];
  const gone = report.no_longer_seen;
  section("news", "What is new",
    el("p.lead", fresh.length
      ? `Divergences that the baseline does not list${fresh.some(own) ? `, those of ${underTest} first` : ", gravest first"}.`
      : entries.length ? "Nothing: the baseline lists every divergence of this run." : "Nothing: no implementation diverged."),
    fresh.length > 0 && el("div.card", first.slice(0, SHOWN).map(entryView)),
    fresh.length > SHOWN &&
      el("button.control.more", { onclick: () => list.focus({ status: "new" }) }, `See all ${number(fresh.length)}`),
    gone.length > 0 && el("details.more",
      el("summary", `${counted(gone.length, "divergence")} in the baseline did not show in this run`),
      gone.map((id) => el("p.mono.soft", id))));
}

function scoreCell(suite, name) {
  const score = suite.scores[name];
  const part = (kind, count) => el(`span.${kind}`, { style: `width: ${(100 * count) / (suite.cases || 1)}%` });
  const rest = ["diverged", "unanswered", "unsupported"].filter((key) => score[key]);
  return el("td",
    el("b", number(score.agreed)), " ", el("span.version", rest.map((key) => `· ${number(score[key])} ${key} `)),
    el("div.bar", part("agreed", score.agreed), part("diverged", score.diverged + score.unanswered)));
}

function drawScores() {
  const suites = report.summary.suites;
  const rows = report.implementations.map((each) =>
    el("tr",
      el("th", each.name, " ", each.name === underTest && el("span.tag", "under test"), el("div.version", each.version)),
      suites.map((suite) => scoreCell(suite, each.name))));
  const blind = report.summary.without_expectation;
  section("scores", "Cases with the expected verdict",
    el("p.lead", "Not every difference is a fault: the classes below say which are.",
      blind > 0 && ` ${counted(blind, "case")} had no expectation, and count here by agreement with Dervish.`),
    el("div.card", table(["implementation", ...suites.map((suite) => `${suite.name} · ${counted(suite.cases, "case")}`)], rows)));
}

function heatCell(found, most, list) {
  if (found.length === 0) return el("td.soft", "·");
  const [gravest] = found;
  const count = found.reduce((sum, entry) => sum + entry.count, 0);
  const cell = el(`button.${tone(gravest.class)}`, {
    title: `${gravest.implementation}, ${gravest.clause}: ${counted(found.length, "divergence")}, at worst ${gravest.class}`,
    onclick: () => list.focus({ implementation: gravest.implementation, clause: gravest.clause }),
  }, number(count));
  cell.style.setProperty("--heat", 0.22 + 0.45 * Math.min(1, Math.log(count) / Math.log(most + 1)));
  return el("td", cell);
}

function drawHeat(clauses, list) {
  const most = entries.reduce((max, entry) => Math.max(max, entry.count), 1);
  const rows = clauses.map((clause) => {
    const cited = entries.filter((entry) => entry.clause === clause);
    const rules = [...new Set(cited.map((entry) => entry.rule))].join("\n");
    return el("tr", el("th", { title: rules }, clauseLink(cited[0])),
      names.map((name) => heatCell(cited.filter((entry) => entry.implementation === name), most, list)));
  });
  // A long map is cut into strips that stand side by side.
  const width = 150 + 70 * names.length;
  const height = Math.max(6, Math.ceil(rows.length / Math.max(1, Math.floor(1130 / (width + 12)))));
  const strips = [];
  while (rows.length) strips.push(el("div.card.map", table(["clause", ...names], rows.splice(0, height))));
  section("heat", "Where they diverge",
    el("p.lead", "Cases by clause and implementation, coloured by the gravest class. Choose a cell to see its divergences."),
    el("div.legend", [...new Set(entries.map((entry) => entry.class))].map(badge)),
    el("div.maps", { style: `grid-template-columns: repeat(auto-fit, minmax(min(100%, ${width}px), 1fr))` }, strips));
}

function drawDivergences(clauses) {
  const texts = new Map(entries.map((entry) => [entry, [
    entry.id, entry.clause, entry.summary, entry.explanation, entry.case,
    ...Object.values(entry.verdicts).map((verdict) => verdict.native),
  ].join(" ").toLowerCase()]));
  const box = el("div.card");
  const tally = el("p.lead", { role: "status" });
  const pages = pager(box, entryView, 30);
  const search = searchBox("Search rules, clauses, cases and messages", () => update());
  const choices = {
    implementation: chooser("Any implementation", names, () => update()),
    class: chooser("Any class", [...new Set(entries.map((entry) => entry.class))], () => update()),
    clause: chooser("Any clause", clauses, () => update()),
    status: chooser("New or known", ["new", "known"], () => update()),
  };
  const valueOf = (entry, key) => (key !== "status" ? entry[key] : entry.known ? "known" : "new");

  function update(atLeast) {
    const matches = matcher(search.value);
    const chosen = entries.filter((entry) => matches(texts.get(entry)) &&
      Object.entries(choices).every(([key, choice]) => !choice.value || choice.value === valueOf(entry, key)));
    pages.show(chosen, atLeast);
    box.hidden = chosen.length === 0;
    tally.textContent = `${number(chosen.length)} of ${number(entries.length)}, gravest first. Cases with one cause are one entry.`;
  }
  function focus(filter, atLeast) {
    search.value = "";
    for (const [key, choice] of Object.entries(choices)) choice.value = filter[key] ?? "";
    update(atLeast);
    document.getElementById("divergences").scrollIntoView();
  }
  function open(id) {
    const index = entries.findIndex((entry) => encodeURIComponent(entry.id) === id);
    if (index < 0) return;
    focus({}, index + 1);
    const view = box.children[index];
    view.fill();
    view.open = true;
    view.scrollIntoView();
  }
  section("divergences", "Divergences", el("div.filters", search, Object.values(choices)), tally, box, pages.more);
  update();
  return { focus, open };
}

function drawCases() {
  const byId = new Map(entries.map((entry) => [entry.id, entry]));
  const verdictTexts = report.verdicts.map((each) => `${verdictText(each)} ${each.native}`);
  const row = ([id, expected, answers, ids]) =>
    el("tr", el("td.mono", id), el("td", { style: "white-space: nowrap" }, expected), answers.map((answer, index) => {
      const entry = ids.map((each) => byId.get(each)).find((each) => each?.implementation === names[index]);
      const text = verdictText(report.verdicts[answer]);
      return el(entry ? "td.diverges" : "td",
        { title: visible(report.verdicts[answer].native), style: "white-space: nowrap" },
        entry ? el("a", { href: `#${encodeURIComponent(entry.id)}` }, text) : text);
    }));
  const view = table(["case", "expected", ...names], []);
  const pages = pager(view.tBodies[0], row, 15);
  const tally = el("p.lead", { role: "status" });
  const search = searchBox("Search cases, verdicts and divergence ids", update);
  const only = chooser("All cases", ["with a divergence"], update);
  function update() {
    const matches = matcher(search.value);
    const chosen = report.cases.filter(([id, , answers, ids]) => (!only.value || ids.length > 0) &&
      (!search.value || matches([id, ...ids, ...answers.map((each) => verdictTexts[each])].join(" ").toLowerCase())));
    pages.show(chosen);
    tally.textContent = `${number(chosen.length)} of ${number(report.cases.length)}.`;
  }
  section("cases", "Cases", el("div.filters", search, only), tally, el("div.card", view), pages.more);
  update();
}

function drawRun() {
  const settings = (each) => Object.entries(each.settings).map(([key, value]) => el("p.mono.soft", `${key}: ${value}`));
  section("run", "How this run was made",
    facts([...Object.entries(report.run), ...report.implementations.map((each) => [each.name, [each.version, settings(each)]])]));
}

const clauses = [...new Set(entries.map((entry) => entry.clause))].sort(new Intl.Collator("en", { numeric: true }).compare);
const list = entries.length > 0 ? drawDivergences(clauses) : null;
drawAnswer();
drawNews(list);
drawScores();
if (list) drawHeat(clauses, list);
if (report.cases.length > 0) drawCases();
drawRun();
onhashchange = () => list?.open(location.hash.slice(1));
onhashchange();
