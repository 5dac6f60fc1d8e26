#include "explain/write/page_parts.hpp"

namespace maybelog::explain {

const char* const page_drawing = R"js(
// The derivation graph: some proofs in one, from the answer on the left to the facts on the right.
// Only the part nearest to one atom is drawn, and a click on another atom moves there.
const MAX_VERTICES = 60, MAX_COLUMNS = 8, MAX_LABEL = 34;
const LETTER = 7.3, NOTE_LETTER = 6.1, BOX = 34, ROW = 44, GAP = 62, MARGIN = 6;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// A vertex has a `way` for each rule instance by which some proof derives it.
function mergeProofs(proofs) {
  const vertices = new Map();
  const vertexOf = step => {
    const key = step.kind === 'rule' ? step.atom : `${step.atom} ${step.probability} ${place(step)}`;
    if (!vertices.has(key)) vertices.set(key, {id: vertices.size, step, ways: new Map(), proofs: new Set()});
    return vertices.get(key);
  };
  const addWay = (vertex, step, premises, number) => {
    const key = `${place(step)} ${premises.map(premise => premise.id)}`;
    if (!vertex.ways.has(key)) vertex.ways.set(key, {step, premises, proofs: new Set()});
    vertex.ways.get(key).proofs.add(number);
    vertex.proofs.add(number);
  };
  const root = vertexOf((proofs.find(proof => proof.steps[0].kind === 'rule') ??
                         {steps: [{...proofs[0].steps[0], kind: 'rule'}]}).steps[0]);
  proofs.forEach(({steps}, number) => {
    if (steps[0].kind !== 'rule') addWay(root, {...steps[0], probability: 1}, [vertexOf(steps[0])], number);
    for (const step of steps) {
      vertexOf(step).proofs.add(number);
      if (step.kind === 'rule') addWay(vertexOf(step), step, step.premises.map(i => vertexOf(steps[i])), number);
    }
  });
  return root;
}

const premisesOf = vertex => [...vertex.ways.values()].flatMap(way => way.premises);

// A box for each vertex near the focus. One that is `cut` has premises which are not drawn.
function chooseBoxes(focus) {
  const boxes = new Map([[focus, {distance: 0}]]);
  for (const [vertex, box] of boxes) {
    const fresh = [...new Set(premisesOf(vertex))].filter(premise => !boxes.has(premise));
    const isFar = box.distance + 1 >= MAX_COLUMNS || boxes.size + fresh.length > MAX_VERTICES;
    box.cut = vertex !== focus && fresh.length > 0 && isFar;
    if (!box.cut) for (const premise of fresh) boxes.set(premise, {distance: box.distance + 1});
  }
  return boxes;
}

// Each box stands to the right of all that use it, cycles apart, and in the rows of the last of those.
function arrange(focus, boxes) {
  const below = vertex => boxes.get(vertex).cut ? [] : [...new Set(premisesOf(vertex))];
  const order = new Map();
  const visit = vertex => {
    if (boxes.get(vertex).column !== undefined) return;
    boxes.get(vertex).column = 0;
    below(vertex).forEach(visit);
    order.set(vertex, order.size);
  };
  visit(focus);
  for (const vertex of [...order.keys()].reverse()) {
    const {column} = boxes.get(vertex);
    for (const premise of below(vertex)) {
      const box = boxes.get(premise);
      if (order.get(premise) < order.get(vertex) && box.column <= column) {
        Object.assign(box, {column: column + 1, owner: vertex});
      }
    }
  }
  let rows = 0;
  const stack = vertex => {
    const own = below(vertex).filter(premise => boxes.get(premise).owner === vertex).map(stack);
    return boxes.get(vertex).y = own.length ? (own[0] + own.at(-1)) / 2 : MARGIN + BOX / 2 + ROW * rows++;
  };
  stack(focus);

  const widths = [];
  for (const [vertex, box] of boxes) {
    box.label = shorten(vertex.step.atom, MAX_LABEL);
    box.note = shorten(box.cut ? 'click for more' : noteOf(vertex), MAX_LABEL);
    box.width = 16 + Math.max(box.label.length * LETTER, box.note.length * NOTE_LETTER);
    widths[box.column] = Math.max(widths[box.column] ?? 0, box.width);
  }
  const left = column => widths.slice(0, column).reduce((sum, width) => sum + width + GAP, MARGIN);
  for (const box of boxes.values()) Object.assign(box, {x: left(box.column), end: left(box.column + 1) - GAP});
  return {width: left(widths.length) - GAP / 2, height: 2 * MARGIN + ROW * (rows - 1) + BOX};
}

// The end of a long name tells it from its like more often than the middle does.
function shorten(text, length) {
  const head = Math.floor(length * 0.4);
  return text.length <= length ? text : `${text.slice(0, head)}…${text.slice(head + 1 - length)}`;
}

function noteOf({step, ways}) {
  if (step.kind !== 'rule') return `${step.probability < 1 ? digits(step.probability) : 'certain'}  ${shortPlace(step)}`;
  const all = step.other_derivations + 1, [way] = ways.values();
  if (all === 1 && way.premises.length === 0) return noteOf({step: {...way.step, kind: 'fact'}});
  return all > ways.size ? `${ways.size} of ${all} derivations` : '';
}

function curve(...points) {
  const bends = points.slice(1).map(([x1, y1], i) => {
    const [x0, y0] = points[i], bend = x1 > x0 ? Math.min((x1 - x0) / 2, 40) : 40;
    return `C${x0 + bend},${y0} ${x1 - bend},${y1} ${x1},${y1}`;
  });
  return shape('path', {d: `M${points[0]} ${bends.join(' ')}`});
}

// The points by which a line passes the columns between two boxes: over any box in its way, not behind it.
function passage(from, to, boxes) {
  const points = [];
  for (let column = from.column + 1; column < to.column; ++column) {
    const passed = [...boxes.values()].filter(box => box.column === column);
    const obstacle = passed.find(box => Math.abs(box.y - to.y) < ROW / 2);
    const y = obstacle ? obstacle.y - ROW / 2 : to.y;
    points.push([passed[0].x, y], [passed[0].end, y]);
  }
  return points;
}

// A dot is a rule instance: its atom holds if all that meets in the dot does.
function drawWays(vertex, boxes) {
  const box = boxes.get(vertex);
  const height = way => way.premises.reduce((sum, each) => sum + boxes.get(each).y, 0) / way.premises.length;
  const ways = [...vertex.ways.values()].filter(way => way.premises.length > 0).sort((one, other) => height(one) - height(other));
  return ways.map((way, i) => {
    const x = box.end + 18, y = box.y + (i - (ways.length - 1) / 2) * Math.min(18, 2 * ROW / ways.length);
    const title = shape('title', {}, `${place(way.step)}  ${way.step.rule}`);
    const group = shape('g', {}, curve([box.x + box.width, box.y], [x, y]), shape('circle', {cx: x, cy: y, r: 4}, title));
    for (const to of way.premises.map(premise => boxes.get(premise))) {
      group.append(curve([x, y], ...passage(box, to, boxes), [to.x, to.y]));
    }
    if (way.step.probability < 1) {
      group.append(shape('text', {class: 'note', x, y: y - 7, 'text-anchor': 'middle'}, digits(way.step.probability, 2)));
    }
    return Object.assign(group, {proofs: way.proofs});
  });
}

function drawBox(vertex, box, moveTo) {
  const opens = premisesOf(vertex).length > 0 && box.column > 0;
  const group = shape('g', {class: `${vertex.step.kind} ${box.cut ? 'cut' : ''} ${opens ? 'opens' : ''}`},
      shape('title', {}, vertex.step.atom),
      shape('rect', {x: box.x, y: box.y - BOX / 2, width: box.width, height: BOX, rx: 7}),
      shape('text', {x: box.x + 8, y: box.y + (box.note ? -2 : 4)}, box.label),
      shape('text', {class: 'note', x: box.x + 8, y: box.y + 11}, box.note));
  return Object.assign(group, {proofs: vertex.proofs, onclick: opens ? () => moveTo(vertex) : null});
}

// Draws into `frame`, and returns a function that lights up one proof.
function drawGraph(proofs, frame, backButton) {
  const trail = [mergeProofs(proofs)];
  let lit = 0, wayLayer, boxLayer;
  const light = number => {
    lit = number;
    for (const group of [...wayLayer.children, ...boxLayer.children]) group.classList.toggle('lit', group.proofs.has(lit));
    wayLayer.append(...wayLayer.querySelectorAll('.lit'));
  };
  const draw = () => {
    const focus = trail.at(-1), boxes = chooseBoxes(focus), {width, height} = arrange(focus, boxes);
    const moveTo = vertex => { trail.push(vertex); draw(); };
    wayLayer = shape('g', {}, ...[...boxes].flatMap(([vertex, box]) => box.cut ? [] : drawWays(vertex, boxes)));
    boxLayer = shape('g', {}, ...[...boxes].map(([vertex, box]) => drawBox(vertex, box, moveTo)));
    const picture = shape('svg', {viewBox: `0 0 ${width} ${height}`, role: 'img'}, wayLayer, boxLayer);
    picture.style.width = `clamp(${0.8 * width}px, 100%, ${width}px)`;
    frame.replaceChildren(picture);
    requestAnimationFrame(() => frame.scrollTo(0, boxes.get(focus).y / height * frame.scrollHeight - frame.clientHeight / 2));
    backButton.hidden = trail.length === 1;
    light(lit);
  };
  backButton.onclick = () => { trail.pop(); draw(); };
  draw();
  return light;
}
)js";

}  // namespace maybelog::explain
