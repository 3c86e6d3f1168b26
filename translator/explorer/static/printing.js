// The builder's tree as text. explorer/trees.py makes the tree from text. What is left blank is left out.

const joined = (parts, joint = " ") => parts.filter(Boolean).join(joint);

export function print(node, nested = false) {
  const text = node.children ? group(node, nested) : { LEAF: leaf, CASE: caseTest, TEXT: verbatim, OWN: verbatim }[node.kind](node, nested);
  return text && node.negated ? `NOT(${text})` : text;
}

function group({ kind, children, negated }, nested) {
  const parts = children.map((child) => print(child, true)).filter(Boolean);
  const text = parts.join(kind === "IMPLIES" ? " -> " : ` ${kind} `);
  return nested && parts.length > 1 && !negated ? `(${text})` : text;
}

function leaf({ left, operator, right, qualifiers, comparison, k }) {
  const qualified = qualifiers.map(({ word, value }) => value && `${word} ${value}`);
  return joined([side(left), operator, right && side(right), ...qualified, comparison && `${comparison} ${k}`]);
}

function side({ set, members }) {
  const texts = members.map((member) => member.text + brackets(member.condition));
  return set ? `${set}{${texts.join(", ")}}` : texts[0];
}

function brackets({ joint, tests }) {
  const text = joined(tests.map(test), ` ${joint} `);
  return text && `[${text}]`;
}

function test({ text, name, comparison, value }) {
  return text ?? (value && `${name} ${comparison} ${comparison === "IN" ? `{${value}}` : value}`);
}

const caseTest = ({ condition }) => brackets(condition) && `CASE${brackets(condition)}`;
const verbatim = ({ text }) => text;
