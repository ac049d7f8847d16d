// What to fix: each library's causes, and all that is known of one when it is opened.

function bugReportView(cause) {
  const text = fold("details.aside", el("summary", "Show its text"), () => el("pre.mono.command", cause.bug_report));
  return el("div.bug",
    copyButton("button.control.primary", "Copy as bug report", () => cause.bug_report, () => text.reveal().lastChild),
    text);
}

function differenceRows({ where, lines, more }) {
  const side = (text, depth, marked) => {
    const cell = el(marked && text ? "td.marked" : "td", text);
    cell.style.setProperty("--depth", depth);
    return cell;
  };
  const across = (selector, text) => el("tr", el(selector, { colSpan: 2 }, text));
  return [
    across("th", where),
    lines.map(([depth, left, right, marked]) => el("tr", side(left, depth, marked), side(right, depth, marked))),
    more > 0 && across("td.soft", `and ${counted(more, "more line")}`),
  ];
}

function contrast(cause) {
  if (!cause.control) return null;
  const said = (verdicts) => `${cause.implementation} says ${verdicts[cause.implementation].verdict}`;
  return [
    el("h3", "Where the reproducer and its control differ"),
    el("p.soft", cause.shown_by === "verdict" && said(cause.verdicts) === said(cause.control_verdicts)
      ? "The library is wrong on the reproducer. The control is its valid twin, and the library does not tell them apart."
      : "The library is wrong on the reproducer. The control is the same case with one thing changed, and there it is right."),
    el("div.card.sides", table([`Reproducer: ${said(cause.verdicts)}`, `Control: ${said(cause.control_verdicts)}`],
      cause.differences.map(differenceRows))),
  ];
}

const rulesOf = (members) => [...new Set(members.map((member) => member.rule))].filter(Boolean);

function memberView(member) {
  return el("li", badge(member.class), " ", el("code", member.rule || member.detail), " ", member.summary, " ",
    el("span.soft", clauseLink(member), `, ${counted(member.count, "case")}`, member.example && `, such as ${member.example}`),
    (member.claims ?? []).map((claim) => el("p.soft", claim.sentence)));
}

// `found` has the members that a search has matched, and is otherwise empty.
function membersBeneath(cause, found) {
  const { members } = cause;
  if (members.length === 0) return null;
  const list = (label, some) => fold("details.aside.rules", el("summary", label), () => el("ul", some.map(memberView)));
  const all = list(`Its cases by class and rule (${number(members.length)})`, members);
  if (found.length > 0 && found.length < members.length) return [list("Its cases that match", found).reveal(), all];
  // Without a control, the rules are what the cause consists of.
  return !cause.control && members.length > 1 && members.length <= 12 ? all.reveal() : all;
}

function causeDetail(cause, found) {
  const { trigger } = cause;
  const columns = [["reproducer", cause.verdicts]];
  if (cause.control) columns.push(["control", cause.control_verdicts]);
  return el(`div.detail.for-${tone(cause.class)}`,
    el("p", cause.explanation || `It ${meaning(cause.class)}.`, " ",
      cause.shown_by === "reading" ? "The library reads the input wrongly, whatever verdict it then gives." : expectation(cause)),
    cause.claim && el("p.claim", el("b", "Tested: "), cause.claim.sentence),
    trigger && el("p", el("b", "Trigger: "), `${trigger.change} (${trigger.role}, `, el("code", trigger.field), ")"),
    cause.standing === "grown" && !cause.known_class && el("p", `${number(cause.regressed)} of its cases did better in the baseline.`),
    cause.known_class && el("p", `In the baseline its class is ${cause.known_class}.`),
    cause.from_corpus && el("p", "This reproducer was made from your --corpus, and may have its names. The bug report leaves it out."),
    cause.shown_by === "earlier-report" && el("p.soft", "This comes from a report by an earlier version of Dervish, which did not look for triggers."),
    bugReportView(cause),
    membersBeneath(cause, found),
    contrast(cause),
    el("h3", "What each implementation said"),
    answers(cause, columns),
    cause.known_because && cause.known_because !== cause.explanation && [el("h3", "The baseline says"), el("p", cause.known_because)],
    el("h3", "The reproducer"),
    origin(cause),
    files(cause),
    bytes(cause),
    commands(cause),
    el("p.soft", causeLink(cause, "Link to this cause"), " · ", el("code", cause.id)));
}

// A search gives `found`, the members that match, and lists the causes of all libraries together.
function causeView(cause, found) {
  const { native } = cause.verdicts[cause.implementation];
  const narrowed = found?.length > 0 && found.length < cause.members.length;
  const rules = rulesOf(narrowed ? found : cause.members);
  const remark = rules.length > 0 && (narrowed || (!cause.control && rules.length > 1))
    ? `${counted(rules.length, narrowed ? "matching rule" : "rule")}: ${rules.slice(0, 3).join(", ")}${rules.length > 3 ? ", …" : ""}`
    : native && `It says: ${native.length > 130 ? `${native.slice(0, 130)}…` : native}`;
  const { standing } = cause;
  const line = el("summary.line",
    el("span.kind", badge(cause.class)),
    el("span.what", standing && [el(["new", "grown"].includes(standing) ? "span.tag.new" : "span.tag", standing), " "],
      found && el("b", `${cause.implementation}: `), el("span.title", cause.title), remark && el("small", remark)),
    el("span", clauseLink(cause)),
    el("span.number.soft", cause.count > 0 && counted(cause.count, "case")));
  const view = fold("details.item.cause", line, () => causeDetail(cause, found ?? []));
  view.dataset.id = cause.id;
  return view;
}

// One library's causes, the first `shown` of them drawn. `draw` goes on as far as any one.
function worklist(list, shown) {
  const { name, version } = report.implementations[list.implementation];
  const causes = list.causes.map((id) => causeById.get(id));
  const box = el("div.card", { hidden: causes.length === 0 });
  const pages = pager(box, (cause) => causeView(cause), shown);
  const chips = list.tally.map(([kind, words]) => el(`button.chip.${tone(kind)}`,
    { onclick: () => search({ implementation: name, class: kind }) }, words));
  pages.show(causes, Math.min(list.news, 30));
  const count = counted(causes.length, "cause") + (report.agenda.has_precedent ? `, ${number(list.news)} new or grown` : "");
  const view = el("div.worklist",
    el("h2", `${name}: ${count}`, " ", el("span.version", version)),
    el("div.legend", chips), box, pages.more,
    list.needs && el("p.needs", list.needs),
    list.inconclusive && fold("details.aside.inconclusive", el("summary", list.inconclusive), () =>
      el("ul", list.inconclusive_because.map(([cases, why]) => el("li", `${counted(cases, "case")}: ${why}`)))));
  return { view, draw: (id) => pages.extend(list.causes.indexOf(id) + 1) };
}

// Returns what makes sure that a cause is drawn.
function drawCauses() {
  const { first, others } = report.agenda;
  const drawers = new Map();
  const place = document.getElementById("causes");
  for (const list of first) {
    const { view, draw } = worklist(list, first.length === 1 ? 15 : first.length === 2 ? 8 : 4);
    place.append(view);
    for (const id of list.causes) drawers.set(id, draw);
  }
  const gone = report.no_longer_seen;
  if (gone.length > 0) {
    place.append(fold("details.aside", el("summary", `The baseline lists ${counted(gone.length, "cause")} that this run did not show`),
      () => el("ul", gone.map((id) => el("li.mono", id)))));
  }
  const folds = others.map((list) => {
    let inner;
    const view = fold("details.aside.other",
      el("summary", el("b", names[list.implementation]), `: ${list.tally.map(([, words]) => words).join(", ")}`,
        list.news > 0 && [" ", el("span.tag.new", `${number(list.news)} new or grown`)]),
      () => (inner = worklist(list, 15)).view);
    for (const id of list.causes) drawers.set(id, () => view.reveal() && inner.draw(id));
    return view;
  });
  if (folds.length > 0) section("others", "The other implementations", folds);
  return (id) => drawers.get(id)(id);
}
