#include "explain/write/page_parts.hpp"

namespace maybelog::explain {

const char* const page_script = R"js(
// How many answers are listed at a time, and how many steps open at first and at each click on "unfold".
const LISTED = 200, FIRST_STEPS = 14, MORE_STEPS = 200;
// Proofs with more atoms than this between them are drawn one at a time, until the reader asks for all.
const MAX_MERGED_ATOMS = 24;

// Strings among the children become text nodes, never markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children.flat()) if (child) made.append(child);
  return made;
}
const faint = text => element('span', 'faint', text);
const button = (text, onclick) => Object.assign(element('button', '', text), {onclick});
const place = ({file, line}) => line ? `${file}:${line}` : file;
const shortPlace = where => place(where).replace(/.*[\\/]/, '');
const placeNote = where => Object.assign(faint(shortPlace(where)), {title: place(where)});
const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

function digits(number, count = 4) {
  const rounded = Number(number.toPrecision(count));
  if (rounded === 1) return Math.abs(number - 1) < 1e-12 ? '1' : `${Number(number.toPrecision(12))}`;
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : `${rounded}`;
}

function probabilityOf(answer, count) {
  if (answer.kind === 'exact') return digits(answer.probability, count);
  return `${digits(answer.lower, count)} – ${digits(answer.upper, count)} (${answer.kind})`;
}

function bar(share, rest = 0) {
  const parts = [element('span'), element('span', 'rest')];
  [share, rest].forEach((width, i) => parts[i].style.width = `${100 * Math.max(width, 0)}%`);
  return element('div', 'bar', parts);
}

// Its content is made when it first opens.
function fold(className, summary, makeContent) {
  const made = element('details', className, element('summary', '', summary));
  made.fill = () => made.children.length > 1 || made.append(...makeContent());
  made.ontoggle = made.fill;
  return made;
}

// Opens the folds nearest to the root, until about `count` more steps show.
function unfold(root, count) {
  for (const queue = [root]; queue.length && count > 0;) {
    const next = queue.shift();
    next.fill();
    if (!next.open) count -= next.querySelectorAll(':scope > .step').length;
    next.open = true;
    queue.push(...next.querySelectorAll(':scope > details'));
  }
}

function showStep(steps, position) {
  const step = steps[position];
  const line = [element('code', `atom ${step.kind}`, step.atom),
                step.probability < 1 && element('span', 'coin', digits(step.probability)), placeNote(step)];
  if (step.premises.length === 0) return Object.assign(element('div', 'step', line), {title: step.rule});
  return fold('step', line, () => [element('code', 'faint', step.rule), ...step.premises.map(i => showStep(steps, i))]);
}

// Returns its section, and a function that lights up one proof while all are drawn.
function showGraph(proofs) {
  const frame = element('div', 'drawing'), back = button('← back');
  const choices = proofs.map((proof, number) => new Option(`proof ${number + 1}`));
  const picker = element('select', '', new Option(`all ${proofs.length} proofs`), choices);
  const atoms = new Set(proofs.flatMap(proof => proof.steps.map(step => step.atom)));
  let light;
  picker.onchange = () => light = drawGraph(picker.selectedIndex ? [proofs[picker.selectedIndex - 1]] : proofs, frame, back);
  picker.selectedIndex = atoms.size > MAX_MERGED_ATOMS ? 1 : 0;
  picker.hidden = proofs.length === 1;
  picker.onchange();
  const hint = faint('an atom follows from any of its dots, and a dot from all that meets in it');
  return [element('section', '', element('h2', '', 'Derivation graph', picker, hint, back), frame),
          number => picker.selectedIndex === 0 && light(number)];
}

function showProofs(proofs, light) {
  const folds = proofs.map(({probability, steps}, number) => {
    const more = button('unfold', event => { event.preventDefault(); unfold(made, MORE_STEPS); });
    const made = fold('proof', [element('b', '', `Proof ${number + 1}`), element('span', '', digits(probability, 6)),
                                faint(counted(steps.length, 'step')), more], () => [showStep(steps, 0)]);
    made.onmouseenter = made.onclick = () => {
      folds.forEach(other => other.classList.toggle('lit', other === made));
      light(number);
    };
    return made;
  });
  folds[0].classList.add('lit');
  unfold(folds[0], FIRST_STEPS);
  return element('section', '', element('h2', '', 'Most probable proofs'), folds);
}

function showInfluences(influences) {
  const rows = influences.map(influence => {
    const {fact, probability, derivative} = influence;
    return element('div', derivative < 0 ? 'influence lowers' : 'influence',
        element('span', '', element('code', '', fact), faint(digits(probability)), placeNote(influence)),
        element('b', '', `${derivative < 0 ? '−' : '+'}${digits(Math.abs(derivative), 3)}`),
        bar(Math.abs(derivative / influences[0].derivative)));
  });
  return element('section', '', element('h2', '', 'Influence', faint('the derivative by each probability')), rows);
}

function showFailures({atom, failures}) {
  const rows = failures.map(failure => element('div', 'failure',
      element('div', '', element('code', '', failure.rule), ' ', placeNote(failure)),
      element('div', '', failure.held.map(goal => element('code', 'held', `✓ ${goal}`)),
              failure.goal ? element('code', 'failed', `✗ ${failure.goal}`)
                           : 'In no possible world does this rule prove the answer.'),
      failure.attempts.length > 0 && element('div', 'faint', 'tried as ', element('code', '', failure.attempts.join(', ')))));
  const reason = failures.length ? 'where each rule that matches fails'
      : document.getElementById('stopped') ? 'none was found before the run stopped'
      : atom.startsWith('\\+') ? 'the negated atom always holds' : 'no rule matches, and no fact that can hold';
  return element('section', '', element('h2', '', 'No proof', faint(reason)), rows);
}

function showAnswer(answer) {
  const {proofs, covered, influences} = answer, view = document.getElementById('answer');
  const columns = element('div', 'columns');
  document.title = `Why ${answer.atom}`;
  view.replaceChildren(
      element('header', '', element('h1', '', answer.atom), element('span', 'probability', probabilityOf(answer, 6))),
      bar(covered, answer.lower - covered));
  if (proofs.length > 0) {
    const isShare = answer.kind === 'exact' && answer.probability > 0;
    const share = isShare ? `, ${digits(100 * covered / answer.probability, 3)}% of the answer` : '';
    const [graph, light] = showGraph(proofs);
    view.append(faint(`${counted(proofs.length, 'proof')} cover${proofs.length === 1 ? 's' : ''} ${digits(covered, 6)}${share}`),
                graph);
    columns.append(showProofs(proofs, light));
  } else {
    columns.append(showFailures(answer));
  }
  if (influences.length > 0) columns.append(showInfluences(influences));
  view.append(columns);
}

function listAnswers(answers) {
  const nav = document.getElementById('answers'), list = element('div');
  const filter = Object.assign(element('input'), {type: 'search', placeholder: `Filter ${counted(answers.length, 'answer')}`});
  let current = answers[0];
  const fill = count => {
    const matching = answers.filter(answer => answer.atom.toLowerCase().includes(filter.value.toLowerCase()));
    list.replaceChildren(...matching.slice(0, count).map(answer => {
      const entry = element('button', 'entry', element('code', '', shorten(answer.atom, 80)),
                            faint(probabilityOf(answer, 3)), bar(answer.lower, answer.upper - answer.lower));
      if (answer === current) entry.ariaCurrent = 'true';
      entry.onclick = () => {
        list.querySelector('[aria-current]')?.removeAttribute('aria-current');
        entry.ariaCurrent = 'true';
        current = answer;
        showAnswer(JSON.parse(answer.line));
      };
      return entry;
    }));
    if (matching.length > count) list.append(button(`${matching.length - count} more…`, () => fill(count + LISTED)));
  };
  filter.oninput = () => fill(LISTED);
  nav.append(filter, list);
  nav.hidden = false;
  fill(LISTED);
}

// Only the start of each line is read until its answer is shown.
const answers = document.getElementById('data').textContent.split('\n').filter(Boolean)
    .map(line => ({...JSON.parse(`${line.slice(0, line.indexOf(',"covered":'))}}`), line}))
    .sort((one, other) => other.probability - one.probability);
if (answers.length > 1) listAnswers(answers);
if (answers.length > 0) showAnswer(JSON.parse(answers[0].line));
else document.getElementById('answer').append('There are no answers.');
)js";

}  // namespace maybelog::explain
